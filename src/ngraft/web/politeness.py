"""One request at a time per host, with a pause after each."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from ngraft.files import fingerprint, locked
from ngraft.web.http import RequestFailed


@dataclass
class Turn:
    pause: float = 0.0  # how long the host asked to be left alone afterwards


@contextmanager
def turn_at(cache: Path, site: str, delay: float, max_wait: float) -> Iterator[Turn]:
    """Wait until the site may be asked.

    The lock and the time of the last request lie in the cache, so the limit also holds for a
    redirect from another shard, and for two runs at once.
    """
    with locked(cache / "hosts" / fingerprint(site)) as handle:
        handle.seek(0)
        last = pause = 0.0
        with suppress(ValueError):
            last, pause = map(float, handle.read().split())
        wait = min(last - time.time(), 0) + max(delay, pause)
        if wait > max_wait:
            raise RequestFailed("host asks for too long a wait")
        time.sleep(max(wait, 0))
        turn = Turn()
        try:
            yield turn
        finally:
            handle.truncate(0)
            handle.write(f"{time.time()} {turn.pause}")
