"""Models as plain arrays in one file, which is used as it is and not parsed.

The file holds MAGIC, then 32-bit little-endian numbers: the format, the order and the level sizes.
Each level's columns follow, and last the words, a line each. Nothing here needs Numba.
"""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ngraft.errors import NgraftError
from ngraft.util.arrays import Array
from ngraft.util.files import PathLike, open_output

if TYPE_CHECKING:
    from ngraft.lm.model import Model

MAGIC = b"ngraft n-grams\n\0"
FORMAT = 1
# Per length from 1, where the history's last words are listed in their level; -1 if they are not.
History = tuple[int, ...]


@dataclass(frozen=True)
class Columns:
    """The n-grams of one order. The last two columns are empty for the highest."""

    word: Array
    logp: Array
    backoff: Array
    starts: Array  # where each n-gram's extensions begin in the next level, and the last one's end


@dataclass(frozen=True, eq=False)
class MappedModel:
    """A back-off model for looking up one word at a time."""

    words: list[str]  # sorted
    levels: list[Columns]

    @classmethod
    def of(cls, model: "Model") -> "MappedModel":
        levels = [
            Columns(level.word, level.logp, level.backoff, model.starts(n + 1))
            for n, level in enumerate(model.levels[:-1], 1)
        ]
        top = model.levels[-1]
        return cls(model.words, [*levels, Columns(top.word, top.logp, top.logp[:0], top.word[:0])])

    def as_model(self) -> "Model":
        from ngraft.lm.model import Level, Model

        levels = []
        sizes = np.array([len(self.words)])
        for own in self.levels:
            context = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
            backoff = own.backoff if len(own.backoff) else np.zeros(len(own.word), np.float32)
            levels.append(Level(context, own.word, own.logp, backoff))
            sizes = np.diff(own.starts)
        return Model(self.words, levels)

    @cached_property
    def _views(self) -> list[tuple[memoryview, ...]]:
        """The columns in a form whose single items Python reads several times as fast."""
        columns = ((own.word, own.logp, own.backoff, own.starts) for own in self.levels)
        return [tuple(np.ascontiguousarray(each).data for each in own) for own in columns]

    @cached_property
    def _unigram_sums(self) -> Array:
        return np.concatenate([[0], np.cumsum(10.0 ** self.levels[0].logp.astype(float))])

    def words_by_probability(self) -> list[str]:
        return [self.words[i] for i in np.argsort(-self.levels[0].logp, kind="stable").tolist()]

    def number(self, word: str) -> int | None:
        place = bisect_left(self.words, word)
        return place if self.words[place : place + 1] == [word] else None

    def step(self, history: History, word: int) -> tuple[float, History]:
        """Return log10 p(word | history), and the history that ends with the word."""
        logp = self._views[0][1][word]
        after = [word]
        for length, context in enumerate(history):
            found = -1
            if context >= 0:
                _, _, backoff, starts = self._views[length]
                listed, logps, _, _ = self._views[length + 1]
                stop = starts[context + 1]
                place = bisect_left(listed, word, starts[context], stop)
                if place < stop and listed[place] == word:
                    found = place
                logp = logps[found] if found >= 0 else logp + backoff[context]
            after.append(found)
        return logp, tuple(after[: len(self.levels) - 1])

    def distribution(self, history: History) -> Array:
        """Return log10 p(word | history) for every word."""
        logps = np.array(self.levels[0].logp)
        for own, longer, context in zip(self.levels, self.levels[1:], history, strict=False):
            if context >= 0:
                listed = slice(own.starts[context], own.starts[context + 1])
                logps += own.backoff[context]
                logps[longer.word[listed]] = longer.logp[listed]
        return logps

    def mass(self, history: History, first: int, stop: int) -> float:
        """Return a little over the probability that the next word's number is in a range."""
        total = float(self._unigram_sums[stop] - self._unigram_sums[first])
        for length, context in enumerate(history):
            if context >= 0:
                _, _, backoff, starts = self._views[length]
                listed = self._views[length + 1][0]
                low = bisect_left(listed, first, starts[context], starts[context + 1])
                high = bisect_left(listed, stop, low, starts[context + 1])
                total *= 10.0 ** backoff[context]
                if high > low:
                    total += float((10.0 ** self.levels[length + 1].logp[low:high]).sum())
        return min(total, 1.0)


def write_mapped(model: "Model", path: PathLike) -> None:
    with open_output(path) as stream:
        stream.write(MAGIC + np.array([FORMAT, model.order, *model.counts], "<i4").tobytes())
        for own in MappedModel.of(model).levels:
            stream.write(np.ascontiguousarray(own.word, "<i4").data)
            stream.write(np.ascontiguousarray(own.logp, "<f4").data)
            stream.write(np.ascontiguousarray(own.backoff, "<f4").data)
            stream.write(np.ascontiguousarray(own.starts, "<i4").data)
        stream.write("\n".join(model.words).encode())


def is_mapped(path: PathLike) -> bool:
    try:
        with open(path, "rb") as stream:
            return stream.read(len(MAGIC)) == MAGIC
    except OSError:
        return False


def read_mapped(path: PathLike) -> MappedModel:
    # Not `mmap`: a file that is copied over this one would change the model while it is in use.
    data = np.fromfile(path, np.uint8)
    offset = len(MAGIC)

    def take(kind: str, count: int) -> Array:
        nonlocal offset
        offset += 4 * count
        return np.frombuffer(data, kind, count, offset - 4 * count)

    damaged = NgraftError(f"{path}: it is damaged or cut short. Copy it again.")
    try:
        version, order = take("<i4", 2).tolist()
        if version > FORMAT:
            raise NgraftError(f"{path}: a newer ngraft stored it. Upgrade ngraft.")
        counts = take("<i4", order).tolist()
        levels = []
        for n, count in enumerate(counts, 1):
            word = take("<i4", count)
            logp = take("<f4", count)
            backoff = take("<f4", count if n < order else 0)
            levels.append(Columns(word, logp, backoff, take("<i4", count + 1 if n < order else 0)))
        words = data[offset:].tobytes().decode().split("\n")
    except ValueError:
        raise damaged from None
    if counts[:1] != [len(words)]:
        raise damaged
    return MappedModel(words, levels)
