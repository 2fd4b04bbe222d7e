"""Sharing out work that holds the interpreter lock, among forks that inherit what is loaded."""

import multiprocessing
import os
import signal
import sys
import tempfile
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from itertools import chain, islice
from typing import Any, TypeVar

from threadpoolctl import threadpool_limits

from ngraft.errors import NgraftError
from ngraft.util.threads import available_cores

Item = TypeVar("Item")
Result = TypeVar("Result")
MAX_WORKERS = 8
AHEAD = 4  # items per worker, so that one slow item leaves no core idle
_work: Callable[[Any], Any]


def _die_with(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def _start(function: Callable[[Any], Any], threads: int, scratch: str, parent: int) -> None:
    global _work
    _work = function
    tempfile.tempdir = scratch
    os.environ["OMP_NUM_THREADS"] = str(threads)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # NumPy's idle threads would spin on the other workers' cores.
    threadpool_limits(threads, "blas")
    if torch := sys.modules.get("torch"):
        torch.set_num_threads(1)  # its parent's thread pool did not survive the fork
    threading.Thread(target=_die_with, args=[parent], daemon=True).start()


def _call(item: Any) -> Any:
    return _work(item)


@contextmanager
def _pool(function: Callable[[Any], Any], workers: int) -> Iterator[ProcessPoolExecutor]:
    with tempfile.TemporaryDirectory() as scratch:
        threads = max(available_cores() // workers, 1)
        pool = ProcessPoolExecutor(
            workers,
            mp_context=multiprocessing.get_context("fork"),
            initializer=_start,
            initargs=(function, threads, scratch, os.getpid()),
        )
        try:
            yield pool
        except BrokenProcessPool:
            raise NgraftError(
                "A worker was killed, perhaps for lack of memory. Free some, or use fewer cores."
            ) from None
        finally:
            pool.shutdown(cancel_futures=True)


def forked_map(
    function: Callable[[Item], Result], items: Iterable[Item], workers: int
) -> Iterator[Result]:
    """Map in forked workers, in order. One worker, one item or a GPU in use means no fork."""
    items = iter(items)
    torch = sys.modules.get("torch")
    first = list(islice(items, min(workers, MAX_WORKERS)))
    if len(first) < 2 or (torch and torch.cuda.is_available()):
        yield from map(function, chain(first, items))
        return
    with _pool(function, len(first)) as pool:
        pending: deque[Future[Result]] = deque()
        for item in chain(first, items):
            pending.append(pool.submit(_call, item))
            if len(pending) > AHEAD * len(first):
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


@contextmanager
def run_in_background(function: Callable[[], Result]) -> Iterator[Callable[[], Result]]:
    """Start the function in a fork, and yield a callable that waits for its result."""
    with _pool(lambda _: function(), 1) as pool:
        yield pool.submit(_call, None).result
