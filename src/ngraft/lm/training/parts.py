"""Cutting the work into parts that fit the memory limit. A part is a range of words."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import TypeVar

import numpy as np

from ngraft.errors import NgraftError
from ngraft.lm.training.spill_file import Stored
from ngraft.util.arrays import Array
from ngraft.util.threads import ordered_map, thread_count

Result = TypeVar("Result")
FIXED_BYTES = 300 << 20
BYTES_PER_WORD = 300
FEWEST_ROWS = 1 << 16
USUAL_ROWS = 1 << 17
MOST_PARTS = 500


@dataclass(frozen=True)
class Budget:
    """The memory that training a model of this order may use."""

    order: int
    limit: int | None  # bytes

    def rows(self, words: int) -> int:
        """How many n-grams can be worked on at once, beside a vocabulary."""
        if self.limit is None:
            return 1 << 30
        per_row = 2 * self.order**2 + 16 * self.order + 70
        rows = (self.limit - FIXED_BYTES - BYTES_PER_WORD * words) // per_row
        if rows < FEWEST_ROWS:
            raise self.exceeded(f"a vocabulary of {words:,} words")
        return rows

    def exceeded(self, by: str) -> NgraftError:
        """The error for something that does not fit in the limit."""
        return NgraftError(f"{(self.limit or 0) >> 20} MB is too little for {by}. Raise --memory.")


class Parts:
    """The vocabulary, cut into ranges of words whose n-grams are worked on together."""

    def __init__(self, counts: Array, capacity: int) -> None:
        """Cut by the words' counts. `capacity` is in rows; a word has at most its count of them."""
        self.capacity = capacity
        before = np.concatenate([[0], counts.cumsum()])
        self._shared = capacity // (thread_count() + 2)  # so many are under way or waiting
        size = min(self._shared, max(USUAL_ROWS, int(before[-1]) // MOST_PARTS))
        edges = [0]
        while (first := edges[-1]) < len(counts):
            stop = int(before.searchsorted(before[first] + size, "right")) - 1
            edges.append(max(stop, first + 1))
        self.edges = np.array(edges)
        self.sizes = np.diff(before[edges])
        self.of_word = np.repeat(np.arange(len(self.sizes), dtype=np.int32), np.diff(edges))

    def __len__(self) -> int:
        return len(self.sizes)

    def map(self, function: Callable[[int], Result]) -> Iterator[Result]:
        """Apply a function to each part's number, in order. Only small parts run in parallel."""
        for small, run in groupby(range(len(self)), lambda part: self.sizes[part] <= self._shared):
            yield from (ordered_map if small and len(self) > 1 else map)(function, run)


@dataclass(frozen=True)
class Dealt:
    """A table whose rows are in the order of the parts that they belong to."""

    table: Stored
    starts: Array  # per part, and the end


def rows_of(part: int, tables: Sequence[Dealt]) -> Iterator[Array]:
    """The rows that belong to one part, from each table that has any."""
    for grouped in tables:
        start = grouped.starts[part]
        stop = grouped.starts[part + 1]
        if start < stop:
            yield grouped.table(slice(start, stop))
