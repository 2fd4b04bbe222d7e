"""Loading Hugging Face models, and keeping what they make of a stretch of audio."""

import hashlib
import zlib
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from tokenize import TokenError
from typing import Any

import numpy as np

from ngraft.errors import NgraftError
from ngraft.util.arrays import Array
from ngraft.util.files import open_output
from ngraft.util.hashing import digest, fingerprint
from ngraft.util.hub_revision import hub_revision
from ngraft.util.locks import locked


def require_extra(extra: str) -> None:
    if not (find_spec("torch") and find_spec("transformers")):
        raise NgraftError(f"This needs PyTorch and transformers. Install ngraft[{extra}].")
    if extra == "whisper" and not find_spec("faster_whisper"):
        raise NgraftError("This needs faster-whisper's voice detector. Install ngraft[whisper].")


def pretrained(kind: str, name: str, role: str, **options: Any) -> Any:
    import transformers

    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    try:
        return getattr(transformers, kind).from_pretrained(name, **options)
    except (OSError, ValueError, KeyError, TypeError, RuntimeError) as error:
        cause = str(error).strip().partition("\n")[0][:200]
        raise NgraftError(
            f"{name}: cannot load it as {role} ({cause}). Check the name or folder."
        ) from error


def torch_device(choice: str) -> str:
    """Return `cuda` or `cpu`, for a choice that may be `auto`."""
    import torch

    if choice == "cuda" and not torch.cuda.is_available():
        raise NgraftError("PyTorch finds no CUDA GPU here. Choose the device auto or cpu.")
    return "cuda" if choice != "cpu" and torch.cuda.is_available() else "cpu"


def identity(name: str, revision: str | None = None) -> str:
    """Identify a model for a cache: a folder by its files, a name by its revision on the hub."""
    if Path(name).is_dir():
        return fingerprint(digest(name))
    revision = hub_revision(name, revision=revision)
    return fingerprint([name, revision] if revision else name)


def _read_array(path: Path) -> Array | None:
    """Return None if the file is missing or damaged. Those of earlier releases have no CRC."""
    try:
        with path.open("rb") as stream:
            values: Array = np.load(stream)
            crc = stream.read()
    except (OSError, ValueError, EOFError, TokenError):
        return None
    return values if crc in (b"", _crc(values)) else None


def _crc(values: Array) -> bytes:
    return zlib.crc32(values.tobytes()).to_bytes(4)


def computed_once(
    folder: Path, samples: Array, compute: Callable[[Array], Array], keep: bool
) -> Array:
    """Return `compute(samples)` in half precision, from the cache folder if it is there.

    Only with `keep` is anything written.
    """
    key = hashlib.sha256(samples.tobytes()).hexdigest()
    path = folder / key[:2] / f"{key}.npy"
    if not keep:
        stored = _read_array(path)
        return compute(samples).astype(np.float16) if stored is None else stored
    # The base and the adapted system ask for the same audio at the same time.
    with locked(path.parent / "lock"):
        if (values := _read_array(path)) is None:
            values = compute(samples).astype(np.float16)
            with open_output(path) as stream:
                np.save(stream, values)
                stream.write(_crc(values))
    return values
