"""Thread helpers for NumPy and Numba work, which runs outside the interpreter lock."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import AnyStr, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
SLICE = 1 << 16
MAX_USUAL_THREADS = 8


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def usual_threads() -> int:
    """Return a decoder's share of the cores: the limit of Snakemake or the user, else up to 8."""
    limit = os.environ.get("OMP_NUM_THREADS", "")
    wanted = int(limit) if limit.isdecimal() and int(limit) else MAX_USUAL_THREADS
    return min(available_cores(), wanted)


def thread_count() -> int:
    return min(available_cores(), 4)


def ordered_map(
    function: Callable[[Item], Result], items: Iterable[Item], workers: int | None = None
) -> Iterator[Result]:
    """Map on a few threads, in order, reading only a little ahead of the consumer."""
    workers = workers or thread_count()
    with ThreadPoolExecutor(workers) as pool:
        pending: deque[Future[Result]] = deque()
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) > workers:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def slices(length: int, size: int = SLICE) -> list[slice]:
    return [slice(start, min(start + size, length)) for start in range(0, length, size)]


def line_blocks(text: AnyStr, newline: AnyStr, size: int) -> Iterator[AnyStr]:
    """Yield the text in blocks of whole lines, each but the last longer than `size`."""
    start = 0
    while start < len(text):
        stop = text.find(newline, start + size) + 1 or len(text)
        yield text[start:stop]
        start = stop


def for_each(function: Callable[[Item], object], items: Sequence[Item]) -> None:
    if len(items) > 1:
        with ThreadPoolExecutor(thread_count()) as pool:
            deque(pool.map(function, items), maxlen=0)
    elif items:
        function(items[0])


def in_slices(function: Callable[[slice], object], length: int) -> None:
    """Run `function` over slices of a range, which also keeps its temporary arrays small."""
    for_each(function, slices(length))
