"""Checksums beside the derived files of a cache, so that damaged ones are made again."""

import logging
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.util.files import Record, read_record, write_record
from ngraft.util.hashing import checksum

log = logging.getLogger(__name__)


def write_seal(seal: Path, files: Iterable[Path]) -> None:
    """Record the checksums of finished files, which lie in or below the seal's folder."""
    write_record(seal, {str(file.relative_to(seal.parent)): checksum(file) for file in files})


def cached_record(path: Path, kind: type[Record], make: Callable[[], Record]) -> Record:
    """Return a stored record. If it is missing or damaged, make it and store it."""
    with suppress(NgraftError):
        return read_record(path, kind)
    record = make()
    write_record(path, record)
    return record


def is_intact(seal: Path) -> bool:
    """Whether the seal exists and all its files are as they were. Damage is reported."""
    if not seal.exists():
        return False
    try:
        recorded = read_record(seal, dict[str, str])
    except NgraftError:
        return False
    for name, expected in recorded.items():
        if checksum(seal.parent / name) != expected:
            log.info(f"{seal.parent / name} is gone or damaged, and is made again")
            return False
    return True
