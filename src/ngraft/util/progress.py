"""Logging the progress of long loops."""

import logging
import time
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from ngraft.util.events import is_watched

log = logging.getLogger(__name__)
Item = TypeVar("Item")
SHORTEST_PAUSE = 8.0
LONGEST_PAUSE = 60.0
WATCHED_PAUSE = 0.5  # `ngraft run` decides for itself what to show


@dataclass(frozen=True)
class Count:
    """How far a loop is. It is logged as the message itself, so that a handler can read it."""

    done: int
    total: int | None
    unit: str

    def __str__(self) -> str:
        if self.total:
            return f"{self.done:,} of {self.total:,} {self.unit}"
        return f"{self.done:,} {self.unit}"


def pause_between_lines(seconds_so_far: float) -> float:
    """Return how long to keep quiet after a line of progress. Long work reports less often."""
    return min(max(seconds_so_far / 5, SHORTEST_PAUSE), LONGEST_PAUSE)


def progress(items: Iterable[Item], what: str, total: int | None = None) -> Iterator[Item]:
    """Yield the items, and log now and then how many are done."""
    started = last_line = time.monotonic()
    watched = is_watched()
    for done, item in enumerate(items, 1):
        yield item
        now = time.monotonic()
        pause = WATCHED_PAUSE if watched else pause_between_lines(now - started)
        if now - last_line > pause or (watched and done == total):
            log.info(Count(done, total, what))
            last_line = now
