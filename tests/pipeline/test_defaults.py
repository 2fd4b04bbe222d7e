"""Under default settings, nothing leaves the machine and nothing of the user's is lost."""

import os
import pty
import shutil
import subprocess
import sys

import pytest
import yaml
from support.commands import ngraft
from support.serving import serving
from support.world import NEW_WORD, SPEECH, TINY_PARAKEET, make_project, prose

from ngraft import NgraftError, load_decoder, normalize, read_model, train
from ngraft.config.resolve import resolve
from ngraft.lm.adaptation import Components, adapt
from ngraft.pipeline.snakemake_internals import parse_arguments
from ngraft.pipeline.snakemake_process import local_defaults
from ngraft.util.threads import usual_threads

# Python reads this in every process, and so in each job. It stops a call before it is made.
GUARD = """
import os, sys

def refuse(event, arguments):
    if event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
        host = arguments[1][0]
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    else:
        return
    if host != "127.0.0.1":
        with open(os.environ["OUTWARD_CALLS"], "a") as log:
            print(host, file=log)
        raise OSError("no outward calls")

sys.addaudithook(refuse)
"""
CONFIG = {"name": "a", "language": "en", "seed": ".", "base_model": None}
README = "# Tools\n\n" + "".join(f"- Tool{n}\n" for n in range(30))
README += "\nAsk Ann for the key, then restart it.\n"


@pytest.fixture
def outward_calls(write, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(write("guard/sitecustomize.py", GUARD).parent))
    monkeypatch.setenv("OUTWARD_CALLS", str(log := write("calls.txt", "")))
    monkeypatch.delenv("ORT_DISABLE_TELEMETRY")
    call = "import sys; sys.audit('socket.getaddrinfo', 'canary.invalid', 0, 0, 0, 0)"
    subprocess.run([sys.executable, "-c", call], capture_output=True)
    assert log.read_text() == "canary.invalid\n"
    log.write_text("")
    return log.read_text


def on_a_terminal(answer, *arguments, cwd):
    keyboard, terminal = pty.openpty()
    os.write(keyboard, answer)
    command = [sys.executable, "-m", "ngraft", *map(str, arguments)]
    done = subprocess.run(command, stdin=terminal, cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stderr


def test_adapt_transcribe_and_serve_open_no_outward_connection(
    outward_calls, tmp_path, server, write
):
    make_project(tmp_path, server)
    write("docs/guide.md", " ".join(prose("printing", 0, 60)))
    write("docs/README.md", README)
    models = "--base-model", "base.arpa", "--lexicon", "base.dict"
    refused = ngraft("adapt", "docs", *models, cwd=tmp_path, fails=True).stderr
    assert "`wikipedia`" in refused and "`none`" in refused
    asked = on_a_terminal(b"\n", "adapt", "docs", *models, cwd=tmp_path)
    assert "printer" in asked.partition("Search Wikipedia?")[0]
    results = tmp_path / "results/docs"
    assert not (results / "export").exists()
    terms = (results / "model/vocabulary.tsv").read_text()
    assert "Tool7" in terms and "Ask Ann" not in terms and "restart it" not in terms
    assert "paper jam" in ngraft("transcribe", SPEECH / "jam.flac", "--model", results).stdout
    with serving(tmp_path, results) as running:
        assert "paper jam" in running.post(SPEECH / "jam.flac").json()["text"]
    ngraft("adapt", "docs", "--base-model", "base.arpa", "--engine", "none", "-n", cwd=tmp_path)
    ngraft("transcribe", SPEECH / "jam.flac", "--decoder", f"parakeet:{TINY_PARAKEET}")
    assert outward_calls() == ""


@pytest.mark.needs("PyTorch")
@pytest.mark.xdist_group("parakeet")
def test_the_default_path_with_parakeet_on_disk_opens_none(request, tmp_path, write):
    load_decoder()
    outward_calls = request.getfixturevalue("outward_calls")
    write("docs/guide.md", " ".join(prose("printing", 0, 60)).replace(NEW_WORD, "FlexoGraphy"))
    (calls := tmp_path / "calls").mkdir()
    shutil.copy(SPEECH / "bags.flac", calls)
    ngraft("adapt", "docs", "calls", "--engine", "none", cwd=tmp_path)
    assert sum(read_model(tmp_path / "results/docs/adapted.arpa").counts) == 1_000_000
    assert "`arpa: whole` keeps all" in (tmp_path / "results/docs/summary.txt").read_text()
    fused = "We use FlexoGraphy to print on plastic bags."
    assert fused in ngraft("transcribe", calls, "--model", tmp_path / "results/docs").stdout
    with serving(tmp_path, tmp_path / "results/docs") as running:
        assert running.post(calls / "bags.flac").json()["text"] == fused
    assert outward_calls() == ""


@pytest.mark.needs("PyTorch")
def test_a_downloaded_model_is_opened_without_the_hub(converted, request, tmp_path):
    arguments = "transcribe", SPEECH / "jam.flac", "--decoder", "whisper:openai/whisper-tiny"
    ngraft(*arguments)
    outward_calls = request.getfixturevalue("outward_calls")
    ngraft(*arguments, "-o", tmp_path / "out")
    assert outward_calls() == ""


@pytest.mark.parametrize(("value", "expected"), [(None, "1"), ("0", "0")])
def test_onnx_runtimes_telemetry_is_off_unless_the_user_says_otherwise(value, expected):
    env = {k: v for k, v in (os.environ | {"ORT_DISABLE_TELEMETRY": value}).items() if v}
    code = "import ngraft, os; print(os.environ['ORT_DISABLE_TELEMETRY'], end='')"
    assert subprocess.check_output([sys.executable, "-c", code], env=env, text=True) == expected


def test_yes_names_wikipedia_and_a_config_must_name_an_engine(tmp_path, server):
    make_project(tmp_path, server)
    options = "--base-model", "base.arpa", "--url", server.url
    ngraft("adapt", "seed.txt", *options, "--yes", "-n", cwd=tmp_path)
    assert yaml.safe_load((tmp_path / "seed.yaml").read_text())["search"]["engine"] == "wikipedia"
    said = ngraft("run", "seed.yaml", "train", cwd=tmp_path, fails=True).stderr
    assert said.endswith("give --until train.\n")
    for search in ({}, {"search": {"url": server.url, "consent": True}}):
        with pytest.raises(NgraftError, match=r"search\.engine is missing.*`wikipedia`.*`none`"):
            resolve(CONFIG | search)


@pytest.mark.parametrize(("is_transcript", "least"), [(True, 0.09), (False, 0.0009)])
def test_the_users_text_counts_whatever_tunes_the_weights(is_transcript, least):
    base = train(normalize(" ".join(prose("general", 0, 300))))
    heard = normalize(" ".join(prose("general", 1, 8)))
    settings = resolve(CONFIG | {"search": {"engine": "none"}}).mix
    parts = Components(base, ["qorvex zyntrix phlo"], 3, [])
    model, mixture = adapt(parts, heard, settings, is_transcript)
    assert "qorvex" in model.words and mixture.weights["seed"] >= least


def test_other_resources_leave_the_limit_on_the_gpu():
    def limits(*given):
        arguments = [*given, *local_defaults(parse_arguments(given))]
        return {name: each.value for name, each in parse_arguments(arguments).resources.items()}

    assert limits("--resources", "mem_mb=900") == {"mem_mb": 900, "gpu": 1}
    assert limits("--resources", "gpu=2") == {"gpu": 2}


@pytest.mark.parametrize(("limit", "threads"), [("", 8), ("2", 2), ("99", 64)])
def test_a_decoder_takes_eight_cores_or_the_users_limit(monkeypatch, limit, threads):
    monkeypatch.setattr("ngraft.util.threads.available_cores", lambda: 64)
    monkeypatch.setenv("OMP_NUM_THREADS", limit)
    assert usual_threads() == threads
