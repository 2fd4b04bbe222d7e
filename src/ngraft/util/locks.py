"""File locks that end with the process that holds them."""

import fcntl
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO

from ngraft.errors import NgraftError


@contextmanager
def locked(path: Path) -> Iterator[IO[str]]:
    """Hold a lock among threads and processes; it ends with its holder, even on a kill."""
    with ExitStack() as stack:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            handle = stack.enter_context(open(path, "a+"))
        except OSError as error:
            raise NgraftError(
                f"{path.parent}: cannot be written ({error.strerror}). Choose another cache "
                "folder, with `cache` in a config or else $NGRAFT_CACHE."
            ) from error
        fcntl.flock(handle, fcntl.LOCK_EX)
        yield handle
