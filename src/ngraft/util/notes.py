"""Statements on how the user's files were read. They are shown, and a report keeps them."""

import logging
import os
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import lru_cache
from logging.handlers import BufferingHandler
from pathlib import Path

from ngraft.util.files import read_json, write_json

log = logging.getLogger(__name__)
EXAMPLES = 5
_collected = ContextVar[list[str] | None]("collected warnings", default=None)


def note(message: str) -> None:
    log.info(message)


def warn_once(message: str) -> None:
    """Log a warning that may come up many times, as for each part of one file."""
    if _collected.get() is None:
        _warn_once(message)
    else:
        log.warning(message)


@lru_cache(1024)
def _warn_once(message: str) -> None:
    log.warning(message)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Take this thread's warnings out of the log, for a client to get. See `is_not_collected`."""
    warnings: list[str] = []
    token = _collected.set(warnings)
    try:
        yield warnings
    finally:
        _collected.reset(token)


def is_not_collected(record: logging.LogRecord) -> bool:
    """The filter that a handler needs for `collected_warnings`."""
    if (warnings := _collected.get()) is None:
        return True
    if record.levelno >= logging.WARNING and record.getMessage() not in warnings:
        warnings.append(record.getMessage())
    return False


def examples(counts: Counter[str]) -> str:
    """Return the commonest texts with their counts, for a message."""
    shown = [
        f"{text[:40]!r} ×{count}" if count > 1 else f"{text[:40]!r}"
        for text, count in counts.most_common(EXAMPLES)
    ]
    if len(counts) > EXAMPLES:
        shown.append("…")
    return ", ".join(shown)


def warn_of_broken_links(folder: Path) -> None:
    """Name the links below a folder that lead nowhere, which a listing of its files leaves out."""
    paths = (Path(place, name) for place, _, names in os.walk(folder) for name in names)
    links = (path.relative_to(folder) for path in paths if path.is_symlink() and not path.exists())
    if broken := Counter(str(link) for link in links if not link.name.startswith(".")):
        log.warning(
            f"{folder}: skipped {len(broken):,} links that lead nowhere: {examples(broken)}."
        )


@contextmanager
def kept_messages(path: Path) -> Iterator[None]:
    """Store the messages that the block logs, to repeat when its result comes from a cache."""
    package = logging.getLogger("ngraft")
    handler = BufferingHandler(sys.maxsize)
    package.addHandler(handler)
    try:
        yield
        write_json(path, [(said.name, said.levelno, said.getMessage()) for said in handler.buffer])
    finally:
        package.removeHandler(handler)


def repeat_messages(path: Path) -> None:
    for name, level, message in read_json(path):
        logging.getLogger(name).log(level, message)


@contextmanager
def silenced() -> Iterator[None]:
    """Drop the block's messages, for a file that is read again where they are wanted."""
    before = logging.root.manager.disable
    logging.disable(logging.WARNING)
    try:
        yield
    finally:
        logging.disable(before)
