"""N-grams as rows of word ids, as files list them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ngraft.lm.model import Level, Model
from ngraft.util.arrays import Array
from ngraft.util.threads import slices


@dataclass
class Entries:
    """N-grams of one order, in any sequence. A NaN probability means "as by backing off"."""

    rows: Array
    logp: Array
    backoff: Array

    @classmethod
    def implied(cls, rows: Array, logp: float = np.nan) -> "Entries":
        """Entries for n-grams that a file does not list, with no back-off weight."""
        return cls(rows, np.full(len(rows), logp, np.float32), np.zeros(len(rows), np.float32))

    @classmethod
    def join(cls, parts: list["Entries"]) -> "Entries":
        return cls(
            np.concatenate([part.rows for part in parts]),
            np.concatenate([part.logp for part in parts]),
            np.concatenate([part.backoff for part in parts]),
        )

    def take(self, index: Array | slice) -> "Entries":
        return Entries(self.rows[index], self.logp[index], self.backoff[index])

    def as_level(self, contexts: Array) -> Level:
        return Level(contexts, self.rows[:, -1].copy(), self.logp, self.backoff)


class Pile:
    """Gathers blocks of entries without holding them twice. Unwritten room takes no memory."""

    def __init__(self, order: int, expected: int) -> None:
        self._expected = expected
        self._room = self.entries = Entries.implied(np.empty((0, order), np.int32))

    def add(self, block: Entries) -> None:
        held = self.entries
        size = len(self.entries.rows) + len(block.rows)
        if size > len(self._room.rows):
            room = min(self._expected, 256 * size) if size <= self._expected else 2 * size
            rows = np.empty((room, block.rows.shape[1]), np.int32)
            self._room = Entries(rows, np.empty(room, np.float32), np.zeros(room, np.float32))
            self._put(held, 0)
        self._put(block, len(held.rows))
        self.entries = self._room.take(slice(size))

    def _put(self, block: Entries, start: int) -> None:
        free = self._room.take(slice(start, start + len(block.rows)))
        free.rows[:] = block.rows
        free.logp[:] = block.logp
        if block.backoff.any():
            free.backoff[:] = block.backoff


@dataclass(frozen=True)
class Listing:
    """A valid model as a stream of sorted blocks, to be read once. It may not fit in memory."""

    words: list[str]
    counts: list[int]
    blocks: Iterator[Entries]

    @classmethod
    def of(cls, model: Model) -> "Listing":
        blocks = (
            Entries(model.rows(n, part), level.logp[part], level.backoff[part])
            for n, level in enumerate(model.levels, 1)
            for part in slices(len(level))
        )
        return cls(model.words, model.counts, blocks)

    def model(self) -> Model:
        """Read all the blocks into a model."""
        model = Model(self.words, list(map(Level.of_size, self.counts)))
        filled = [0] * len(self.counts)
        for block in self.blocks:
            n = block.rows.shape[1]
            level = model.level(n)
            part = slice(filled[n - 1], filled[n - 1] + len(block.rows))
            level.context[part] = model.locate(block.rows[:, :-1])
            level.word[part] = block.rows[:, -1]
            level.logp[part] = block.logp
            filled[n - 1] = part.stop
            if n < model.order:
                level.backoff[part] = block.backoff
        return Model(model.words, model.levels)  # without the indexes that were built on the way
