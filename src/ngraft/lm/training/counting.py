"""The n-grams of one part, with their counts."""

from collections.abc import Iterable, Iterator

import numpy as np

from ngraft.lm.model import ABSENT, BOS, EOS
from ngraft.lm.training.parts import Dealt, Parts
from ngraft.lm.training.sorting import same_words, sorted_by
from ngraft.lm.training.spill_file import ALL, ArraySpillFile, Stored
from ngraft.lm.training.text import TokenStream
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled_bare
from ngraft.util.threads import ordered_map

# A table of n-grams has the words, and then these columns. A suffix is a row of the table of the
# order below, or a word. Contexts are numbered in their order.
COUNT = -3
SUFFIX = -2
CONTEXT = -1
# A window is a token with the words before it, ABSENT before <s>, and then these.
TIMES = -2
NGRAM = -1


class TooMany(Exception):
    """A part's n-grams do not fit in the memory limit."""


@compiled_bare
def _deal(ids: Array, bos: int, eos: int, part_of: Array, starts: Array, windows: Array) -> None:
    for i in range(len(ids)):
        starts[2 + part_of[ids[i - 1] if ids[i - 1] != eos else bos]] += 1
    for part in range(1, len(starts)):
        starts[part] += starts[part - 1]
    first = 0
    order = windows.shape[1]
    for i in range(len(ids)):
        part = part_of[ids[i - 1] if i > first else bos]
        row = starts[part + 1]
        starts[part + 1] = row + 1
        for column in range(order):
            at = i - order + 1 + column
            windows[row, column] = ids[at] if at >= first else bos if at == first - 1 else ABSENT
        first = i + 1 if ids[i] == eos else first


def deal(tokens: TokenStream, order: int, parts: Parts, spill: ArraySpillFile) -> list[Dealt]:
    """Spill each block's windows, grouped by the part that their last word but one is in."""
    bos = tokens.words.index(BOS)
    eos = tokens.words.index(EOS)

    def deal_block(block: Stored) -> Dealt:
        ids = tokens.ids[block(ALL)]
        starts = np.zeros(len(parts) + 2, np.int32)
        windows = np.empty((len(ids), order), np.int32)
        _deal(ids, bos, eos, parts.of_word, starts, windows)
        return Dealt(spill.put(windows), starts)

    return list(ordered_map(deal_block, tokens.blocks))


@compiled_bare
def _merge_equal(rows: Array, out: Array) -> int:
    size = 0
    order = rows.shape[1] - 2
    for i in range(len(rows)):
        if size and same_words(rows, i, out, size - 1, order):
            out[size - 1, TIMES] += rows[i, TIMES]
        else:
            for column in range(rows.shape[1]):
                out[size, column] = rows[i, column]
            size += 1
    return size


def _gathered(pieces: Iterable[Array], order: int, room: int) -> Array:
    """A part's windows in one table of at most `room` rows.

    A frequent word may have more windows than fit, but many are equal and can be merged.
    """
    rows = np.empty((room, order + 2), np.int32)
    size = 0
    for piece in pieces:
        while len(piece):
            if size == room:
                size = _merge_equal(sorted_by(rows, range(order)), rows)
                if size > 0.9 * room:
                    raise TooMany
            new = piece[: room - size]
            piece = piece[room - size :]
            free = rows[size : size + len(new)]
            size = size + len(new)
            free[:, :order] = new
            free[:, TIMES] = 1
            free[:, NGRAM] = new[:, -1]
    return rows[:size]


@compiled_bare
def _number(rows: Array, n: int, table: Array) -> int:
    """List the n-grams of rows that are sorted by them, and let each row point to its own."""
    size = 0
    first = rows.shape[1] - 2 - n
    for i in range(len(rows)):
        last = size - 1
        if not size or rows[i, NGRAM] != table[last, SUFFIX] or rows[i, first] != table[last, 0]:
            for column in range(n):
                table[size, column] = rows[i, first + column]
            table[size, COUNT] = 0
            table[size, SUFFIX] = rows[i, NGRAM]
            new = size and not same_words(table, size, table, last, n - 1)
            table[size, CONTEXT] = table[last, CONTEXT] + new if size else 0
            size += 1
        table[size - 1, COUNT] += rows[i, TIMES]
        rows[i, NGRAM] = size - 1
    return size


def count(pieces: Iterable[Array], order: int, room: int) -> Iterator[Array]:
    """Count a part's windows into a sorted table of n-grams for each order from 2."""
    rows = sorted_by(_gathered(pieces, order, room), [order - 1])
    for n in range(2, order + 1):
        rows = sorted_by(rows, [order - n])
        rows = rows[np.count_nonzero(rows[:, order - n] == ABSENT) :]
        table = np.empty((len(rows), n + 3), np.int32)
        yield table[: _number(rows, n, table)]


def adjusted_counts(raw: Array, neighbours: Array) -> Array:
    """Kneser-Ney's counts: distinct left neighbours, or the raw count where there are none."""
    return np.where(neighbours > 0, neighbours, raw)


def adjusted_in(tables: list[Array], index: int) -> Array:
    """The adjusted counts of the n-grams in `tables[index]`."""
    table = tables[index]
    above = tables[index + 1 :]
    if not above:
        return table[:, COUNT].astype(np.int64)
    return adjusted_counts(table[:, COUNT], np.bincount(above[0][:, SUFFIX], minlength=len(table)))
