"""Loading Hugging Face models, and keeping what they make of a stretch of audio."""

import hashlib
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ngraft.errors import NgraftError
from ngraft.util.arrays import Array
from ngraft.util.files import open_output
from ngraft.util.hashing import digest, fingerprint
from ngraft.util.locks import locked


def require_extra(extra: str) -> None:
    if not (find_spec("torch") and find_spec("transformers")):
        raise NgraftError(f"This needs PyTorch and transformers. Install ngraft[{extra}].")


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


def device() -> str:
    import torch

    return "cuda" if torch.cuda.is_available() else "cpu"


def identity(name: str) -> str:
    return fingerprint(digest(name) if Path(name).is_dir() else name)


def computed_once(folder: Path, samples: Array, compute: Callable[[Array], Array]) -> Array:
    key = hashlib.sha256(samples.tobytes()).hexdigest()
    path = folder / key[:2] / f"{key}.npy"
    # The base and the adapted system ask for the same audio at the same time.
    with locked(path.parent / "lock"):
        if not path.exists():
            values = compute(samples).astype(np.float16)
            with open_output(path) as stream:
                np.save(stream, values)
    loaded: Array = np.load(path)
    return loaded
