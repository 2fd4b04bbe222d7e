import os
import socket
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings
from support.clock import Clock
from support.server import Server
from support.world import small_lexicon

from ngraft import write_lexicon
from ngraft.util.locks import locked
from ngraft.util.startup import collect_garbage_rarely

collect_garbage_rarely()
settings.register_profile(
    "seeded",
    derandomize=True,
    max_examples=40,
    deadline=None,
    database=None,
    phases=[Phase.explicit, Phase.generate],  # shrinking a model can take minutes
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def _isolated(tmp_path_factory):
    """One cache for all workers, and no proxy between the tests and their own servers."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base
    os.environ["NGRAFT_CACHE"] = str(shared / "cache")
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        del os.environ[name]


@pytest.fixture
def server():
    with Server() as running:
        yield running


@pytest.fixture
def other_server():
    with Server() as running:
        yield running


@pytest.fixture
def clock(monkeypatch):
    return Clock(monkeypatch)


@pytest.fixture
def closed_port():
    """Bound but not listening, so that nothing else can take it."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture(scope="session")
def converted():
    """openai/whisper-tiny in CTranslate2's format."""
    folder = Path(os.environ["NGRAFT_CACHE"], "whisper-tiny-ct2")
    with locked(folder.with_suffix(".lock")):
        if not folder.exists():
            converter = Path(sys.executable).with_name("ct2-transformers-converter")
            files = "--copy_files", "tokenizer.json", "preprocessor_config.json"
            model = "--model", "openai/whisper-tiny"
            subprocess.run([converter, *model, "--output_dir", folder, *files], check=True)
    return folder


@pytest.fixture(scope="session")
def lexicon(tmp_path_factory):
    """A small one, since G2P learns from it."""
    write_lexicon(small_lexicon(), path := tmp_path_factory.mktemp("lexicon") / "base.dict")
    return path
