"""Running parsers in child processes, where they can be stopped and where they may crash."""

import multiprocessing
from collections.abc import Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import TypeVar

from pebble import ProcessExpired, ProcessPool

from ngraft.text.formats.account import Unreadable

Result = TypeVar("Result")


@contextmanager
def parser_pool(processes: int = 1) -> Iterator[ProcessPool]:
    pool = ProcessPool(processes, context=multiprocessing.get_context("fork"))
    try:
        yield pool
    finally:
        pool.stop()  # without waiting for a slow page
        pool.join()


def parsed(future: Future[Result]) -> Result:
    """Wait for a parser's result. Whatever went wrong is raised as Unreadable."""
    try:
        return future.result()
    except TimeoutError:
        raise Unreadable("timed out in parsing") from None
    except ProcessExpired:
        raise Unreadable("parser crashed") from None
    except Unreadable:
        raise
    except Exception as error:
        raise Unreadable(f"parser failed ({type(error).__name__})") from None
