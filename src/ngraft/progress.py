"""Progress lines for long loops."""

import logging
import time
from collections.abc import Iterable, Iterator
from typing import TypeVar

log = logging.getLogger(__name__)
Item = TypeVar("Item")
INTERVAL_SECONDS = 8.0


def progress(items: Iterable[Item], what: str, total: int | None = None) -> Iterator[Item]:
    """Yield the items, saying now and then how many are done: less often as time goes on."""
    started = said = time.monotonic()
    for done, item in enumerate(items, 1):
        yield item
        now = time.monotonic()
        if now - said > min(60, max(INTERVAL_SECONDS, (now - started) / 5)):
            log.info(f"{done:,} of {total:,} {what}" if total else f"{done:,} {what}")
            said = now
