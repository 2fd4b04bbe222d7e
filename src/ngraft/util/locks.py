"""File locks that end with the process that holds them."""

import fcntl
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from ngraft.errors import NgraftError

FOLDER_LOCK = "ngraft.alive"
OTHER_CACHE = "Choose another cache folder, with `cache` in a config or else $NGRAFT_CACHE."


def open_lock(path: Path, remedy: str = "Choose another folder.") -> IO[str]:
    """Open a lock file for reading and writing, as NFS needs for either kind of lock."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        return open(path, "a+")
    except OSError as error:
        raise NgraftError(
            f"{path.parent}: cannot be written ({error.strerror}). {remedy}"
        ) from error


@contextmanager
def locked(path: Path, remedy: str = OTHER_CACHE) -> Iterator[IO[str]]:
    """Hold a lock in a cache, among threads and processes. A kill of its holder frees it."""
    with open_lock(path, remedy) as handle:
        fcntl.flock(handle, fcntl.LOCK_EX)
        yield handle


def try_lock(handle: IO[str]) -> bool:
    """Take the lock on an open file if it is free. It is held until the file is closed."""
    try:
        fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


@contextmanager
def if_alone(folder: Path) -> Iterator[bool]:
    """Yield whether no other process is using the folder. If so, none can until the block ends."""
    with open_lock(folder / FOLDER_LOCK) as handle:
        yield try_lock(handle)
