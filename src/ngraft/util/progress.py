"""Progress of long loops: plain lines, and events for the live view of a run."""

import logging
import os
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

import msgspec

from ngraft.util import notes

log = logging.getLogger(__name__)
Item = TypeVar("Item")
INTERVAL_SECONDS = 8.0
LIVE_INTERVAL_SECONDS = 0.5
LIVE = "NGRAFT_LIVE"  # names the pipe for events, while `ngraft run` draws its view
MAX_EVENT_TEXT = 500  # a pipe keeps several writers apart only up to 4,096 bytes each


@dataclass(frozen=True)
class Event:
    stage: str
    job: str
    share: float | None = None  # of the job that is done; None while it waits
    text: str = ""


def is_live() -> bool:
    return LIVE in os.environ


def announce(event: Event) -> None:
    if is_live():
        with suppress(OSError):  # the view is gone
            # Without O_NONBLOCK, opening a pipe that nobody reads would wait for ever.
            pipe = os.open(os.environ[LIVE], os.O_WRONLY | os.O_NONBLOCK)
            os.set_blocking(pipe, True)
            with open(pipe, "wb") as stream:
                stream.write(msgspec.json.encode(event) + b"\n")


def progress(items: Iterable[Item], what: str, total: int | None = None) -> Iterator[Item]:
    """Yield the items, saying now and then how many are done: less often as time goes on."""
    started = said = time.monotonic()
    live = is_live()
    for done, item in enumerate(items, 1):
        yield item
        now = time.monotonic()
        usual = min(60, max(INTERVAL_SECONDS, (now - started) / 5))
        if now - said > (LIVE_INTERVAL_SECONDS if live else usual):
            text = f"{done:,} of {total:,} {what}" if total else f"{done:,} {what}"
            log.info(text, extra={"share": min(done / total, 0.99) if total else 0.0})
            said = now


class JobMessages(logging.Handler):
    """Shows progress at once, and saves warnings for the summary at the end of the run."""

    def __init__(self, label: str, stage: str, job: str) -> None:
        super().__init__(logging.INFO)
        self.label = label
        self._stage = stage
        self._job = job
        self.warnings: list[str] = []
        self.notes: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.name == notes.log.name:
            self.notes.append(record.getMessage())
        if record.levelno >= logging.WARNING:
            self.warnings.append(record.getMessage())
        elif is_live() and record.name != notes.log.name:
            text = record.getMessage()[:MAX_EVENT_TEXT].encode(errors="replace").decode()
            announce(Event(self._stage, self._job, getattr(record, "share", 0.0), text))
        else:
            sys.stderr.write(f"[{self.label}] {record.getMessage()}\n")
            sys.stderr.flush()
