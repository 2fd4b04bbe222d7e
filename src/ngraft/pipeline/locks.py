"""Telling a live run from one that died, which Snakemake's own lock files cannot."""

import fcntl
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

SNAKEMAKE_FOLDER = Path(".snakemake")


def _open(folder: Path) -> IO[str]:
    folder.mkdir(parents=True, exist_ok=True)
    return open(folder / "ngraft.alive", "a")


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


def clear_dead_lock() -> None:
    with if_alone(SNAKEMAKE_FOLDER) as alone:
        if alone:
            shutil.rmtree(SNAKEMAKE_FOLDER / "locks", ignore_errors=True)
