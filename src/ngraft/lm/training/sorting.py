"""Sorting rows of word ids by counting. NumPy's argsort is slow without AVX-512."""

from collections.abc import Iterable

import numpy as np

from ngraft.util.arrays import Array
from ngraft.util.jit import compiled, compiled_bare


@compiled
def _sort(rows: Array, column: int, out: Array) -> None:
    low = high = rows[0, column]
    for i in range(len(rows)):
        low = min(low, rows[i, column])
        high = max(high, rows[i, column])
    starts = np.zeros(high - low + 2, np.int32)
    for i in range(len(rows)):
        starts[rows[i, column] - low + 1] += 1
    for key in range(1, len(starts)):
        starts[key] += starts[key - 1]
    for i in range(len(rows)):
        key = rows[i, column] - low
        place = starts[key]
        starts[key] = place + 1
        for j in range(rows.shape[1]):
            out[place, j] = rows[i, j]


def sorted_by(rows: Array, columns: Iterable[int]) -> Array:
    """The rows, stably sorted by the first column named, then by the next. It overwrites `rows`."""
    spare = np.empty_like(rows)
    if not len(rows):
        return rows
    for column in reversed(list(columns)):
        _sort(rows, column, spare)
        rows, spare = spare, rows
    return rows


@compiled_bare
def same_words(rows: Array, i: int, others: Array, j: int, width: int) -> bool:
    column = 0
    while column < width and rows[i, column] == others[j, column]:
        column += 1
    return column == width
