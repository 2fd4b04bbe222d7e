"""Short hashes that identify values, files and folders."""

import hashlib
import json
import os
from pathlib import Path
from typing import Any

from ngraft.errors import NgraftError
from ngraft.util.files import PathLike, _entries_below

MAX_HASHED_BYTES = 256 << 20


def fingerprint(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def stamp(path: PathLike) -> tuple[str, int, int]:
    status = os.stat(path)
    return os.fspath(path), status.st_size, status.st_mtime_ns


def digest(path: PathLike) -> str:
    """Identify a file by its content; a huge file, or a folder's files, by name, size and time."""
    try:
        if os.path.isdir(path):
            return fingerprint([stamp(entry.path) for entry in _entries_below(Path(path))])
        if os.path.getsize(path) > MAX_HASHED_BYTES:
            return fingerprint(stamp(path))
        with open(path, "rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()[:16]
    except OSError as error:
        raise NgraftError(f"{path}: {error.strerror}. Check the path.") from error
