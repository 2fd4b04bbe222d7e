"""Loading Hugging Face models, and keeping what they make of a stretch of audio."""

import hashlib
import logging
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from importlib.util import find_spec
from pathlib import Path
from tokenize import TokenError
from typing import Any, TypeVar
from weakref import WeakValueDictionary

import numpy as np

from ngraft.errors import NgraftError
from ngraft.speech.decoding.registry import Setup
from ngraft.util.arrays import Array
from ngraft.util.files import open_output
from ngraft.util.hashing import digest, fingerprint, sampled_digest
from ngraft.util.hub_revision import downloaded, hub_revision
from ngraft.util.locks import locked

log = logging.getLogger(__name__)
LOADING_ERRORS = (OSError, ValueError, KeyError, TypeError, RuntimeError)
Opened = TypeVar("Opened")
_in_use = WeakValueDictionary[Setup, Any]()


def on_device(choice: str, has_gpu: bool, open_on: Callable[[str], Opened]) -> Opened:
    """Open a model on `cuda` or `cpu`. With `auto`, a GPU that fails gives way to the CPU.

    `open_on` must compute something, since a GPU's libraries are loaded only on first use.
    """
    if choice == "cuda" and not has_gpu:
        raise NgraftError(
            "This runtime finds no CUDA GPU here. Choose the device auto or cpu; for Parakeet, "
            "install onnxruntime-gpu in place of onnxruntime."
        )
    if choice != "cpu" and has_gpu:
        try:
            return open_on("cuda")
        except (RuntimeError, OSError, ValueError) as error:
            problem = f"The GPU cannot be used ({cause_of(error)})"
            if choice == "cuda":
                raise NgraftError(f"{problem}. Mend that, or choose the device cpu.") from error
            log.warning(f"{problem}, so the CPU is used.")
    return open_on("cpu")


def shared_runtime(setup: Setup, load: Callable[[Setup], Opened]) -> Opened:
    """Load a neural model, unless another decoder is using the same one."""
    name = setup.acoustic or ""
    key = replace(
        setup, acoustic=sampled_digest(name) if Path(name).is_dir() else name, language=""
    )
    runtime: Opened = _in_use.get(key) or load(setup)
    _in_use[key] = runtime
    return runtime


def cause_of(error: Exception) -> str:
    return str(error).strip().partition("\n")[0][:300]


def require_extra(extra: str) -> None:
    if not (find_spec("torch") and find_spec("transformers")):
        raise NgraftError(f"This needs PyTorch and transformers. Install ngraft[{extra}].")


def pretrained(kind: str, name: str, role: str, **options: Any) -> Any:
    import transformers

    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    load = partial(getattr(transformers, kind).from_pretrained, name, **options)
    # What is on disk loads with no connection. A tokenizer loads empty if its files are not.
    marker = "tokenizer_config.json" if "Tokenizer" in kind else "config.json"
    if downloaded(name, marker, options.get("revision")):
        with suppress(*LOADING_ERRORS):
            return load(local_files_only=True)
    try:
        return load()
    except LOADING_ERRORS as error:
        raise NgraftError(
            f"{name}: cannot load it as {role} ({cause_of(error)}). Check the name or folder."
        ) from error


@cache
def torch_device(choice: str) -> str:
    """Return `cuda` or `cpu`, for a choice that may be `auto`."""
    import torch

    def proved(device: str) -> str:
        ones = torch.ones(1, 2, 2, device=device)
        (torch.nn.functional.conv1d(ones, ones) @ ones[:, :1]).cpu()  # cuDNN and cuBLAS
        return device

    return on_device(choice, torch.cuda.is_available(), proved)


def identity(name: str, revision: str | None = None) -> str:
    """Identify a model for a cache: a folder by its files, a name by its revision on the hub."""
    if Path(name).is_dir():
        return fingerprint(digest(name))
    revision = hub_revision(name, revision=revision)
    return fingerprint([name, revision] if revision else name)


def _read_array(path: Path) -> Array | None:
    """Return None if the file is missing or damaged."""
    try:
        with path.open("rb") as stream:
            values: Array = np.load(stream)
            crc = stream.read()
    except (OSError, ValueError, EOFError, TokenError):
        return None
    return values if crc == _crc(values) else None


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
