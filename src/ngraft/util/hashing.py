"""Short hashes that identify values, files and folders."""

import hashlib
import json
import os
import zlib
from pathlib import Path
from typing import Any

from ngraft.errors import NgraftError
from ngraft.util.files import PathLike, entries_below

MAX_HASHED_BYTES = 256 << 20
MAX_HASHED_FILES = 5000
SAMPLED_BLOCKS = 512
BLOCK_BYTES = 1 << 15


def fingerprint(value: Any) -> str:
    """Hash a value that JSON can hold."""
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def stamp(path: PathLike) -> tuple[str, int, int]:
    """Return a file's path, size and time of change."""
    status = os.stat(path)
    return os.fspath(path), status.st_size, status.st_mtime_ns


def _sha256(path: PathLike) -> str:
    with open(path, "rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()[:16]


def digest(path: PathLike) -> str:
    """Identify a file by its content; a huge file, or a folder's files, by path, size and time.

    The caches of released versions are named by this, so it must not change.
    """
    try:
        if os.path.isdir(path):
            return fingerprint([stamp(entry.path) for entry in entries_below(Path(path))])
        if os.path.getsize(path) > MAX_HASHED_BYTES:
            return fingerprint(stamp(path))
        return _sha256(path)
    except OSError as error:
        raise NgraftError(f"{path}: {error.strerror}. Check the path.") from error


def content_digests(files: list[str]) -> list[str]:
    """Identify files by their contents, or by sizes and times if there is too much to read."""
    statuses = list(map(os.stat, files))
    size = sum(status.st_size for status in statuses)
    if len(files) <= MAX_HASHED_FILES and size <= MAX_HASHED_BYTES:
        return list(map(_sha256, files))
    # Archives and some file systems keep only whole seconds.
    return [f"{status.st_size} {int(status.st_mtime)}" for status in statuses]


def portable_digest(path: PathLike) -> str:
    """Identify a file or a folder in a way that does not depend on where it lies."""
    root = os.fspath(path)
    try:
        files = [entry.path for entry in entries_below(root)] if os.path.isdir(root) else [root]
        return fingerprint([[file[len(root) :] for file in files], content_digests(files)])
    except OSError as error:
        raise NgraftError(f"{path}: {error.strerror}. Check the path.") from error


def sampled_digest(folder: PathLike) -> str:
    """Identify a folder of large files by their names, sizes and blocks from all over each."""
    content = hashlib.sha256()
    for entry in entries_below(folder):
        size = entry.stat().st_size
        content.update(os.fsencode(f"{os.path.relpath(entry, folder)} {size}"))
        with open(entry, "rb") as stream:
            for start in range(0, size, max(size // SAMPLED_BLOCKS, BLOCK_BYTES)):
                stream.seek(start)
                content.update(stream.read(BLOCK_BYTES))
    return content.hexdigest()[:16]


def checksum(path: PathLike) -> str | None:
    """Return a file's size and CRC-32, which show damage, or None if it cannot be read."""
    size = 0
    crc = 0
    try:
        with open(path, "rb") as stream:
            while block := stream.read(1 << 20):
                size += len(block)
                crc = zlib.crc32(block, crc)
    except OSError:
        return None
    return f"{size}-{crc:08x}"
