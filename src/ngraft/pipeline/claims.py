"""Claims."""

import fcntl
import random
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from ngraft.util.hashing import fingerprint


def _open(folder: Path, name: str = "ngraft.alive") -> IO[str]:
    folder.mkdir(parents=True, exist_ok=True)
    return open(folder / name, "a+")  # NFS takes a shared lock only on a readable file


def mark_alive(folder: Path) -> IO[str]:
    """The mark lasts until the handle is closed or the process ends."""
    handle = _open(folder)
    fcntl.flock(handle, fcntl.LOCK_SH)
    return handle


@contextmanager
def if_alone(folder: Path) -> Iterator[bool]:
    """Whether no run has marked the folder; if so, none can until the block ends."""
    with _open(folder) as handle:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            alone = True
        except BlockingIOError:
            alone = False
        yield alone


def claim(folder: Path, unfinished: Callable[[], set[Path]]) -> IO[str]:
    """Wait until no live run is making any of the unfinished stages, and become their maker.

    A claim is a lock on one byte of one file, so that a large sweep needs only one handle.
    """
    waited = False
    while True:
        handle = _open(folder, "ngraft.claims")
        wanted = unfinished()
        with suppress(BlockingIOError, PermissionError):
            for stage in wanted:
                byte = int(fingerprint(str(stage.resolve())), 16) >> 4
                fcntl.lockf(handle, fcntl.LOCK_EX | fcntl.LOCK_NB, 1, byte)
            if unfinished() <= wanted:
                return handle
        handle.close()  # all or none, so that two runs cannot wait for each other
        if not waited:
            print("[run] Waiting for another run that is making the same stages", file=sys.stderr)
        waited = True
        time.sleep(random.uniform(0.3, 1))
