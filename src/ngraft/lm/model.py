"""The back-off model as a trie of sorted arrays."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ngraft.util.arrays import Array
from ngraft.util.jit import compiled_bare
from ngraft.util.threads import SLICE, for_each, in_slices

BOS = "<s>"
EOS = "</s>"
UNK = "<unk>"
RESERVED = (BOS, EOS, UNK)
LOG_ZERO = -99.0
ABSENT = -1


def power10(logarithms: Array) -> Array:
    powers = np.multiply(logarithms, np.log(10.0), dtype=np.float64)
    return np.exp(powers, out=powers)


def log10(probabilities: Array) -> Array:
    logarithms = np.empty(len(probabilities), np.float32)

    def fill(part: slice) -> None:
        logarithms[part] = np.log10(np.maximum(probabilities[part], 10**LOG_ZERO, dtype=np.float64))

    in_slices(fill, len(logarithms))
    return logarithms


def renumber(ids: Array, new: Array) -> None:
    """Replace each id with `new[id]`, in place."""

    def replace(part: slice) -> None:
        ids[part] = new[ids[part]]

    in_slices(replace, len(ids))


def pack(context: Array, word: Array) -> Array:
    """One sortable integer per (context, word) pair."""
    keys = context.astype(np.int64)
    keys <<= 32
    keys |= word
    return keys


@compiled_bare
def bisect(words: Array, low: int, high: int, word: int) -> int:
    """The position of `word` in the sorted `words[low:high]`, or ABSENT."""
    size = high - low
    if size == 0:
        return ABSENT
    while size > 1:
        half = size >> 1
        low += half if words[low + half] <= word else 0
        size -= half
    return low if words[low] == word else ABSENT


@compiled_bare
def _find(starts: Array, listed: Array, contexts: Array, words: Array, found: Array) -> None:
    for i in range(len(words)):
        context = contexts[i]
        if context < 0:
            found[i] = ABSENT
        else:
            found[i] = bisect(listed, starts[context], starts[context + 1], words[i])


@compiled_bare
def _count_before(contexts: Array, starts: Array) -> None:
    for context in contexts:
        starts[context + 1] += 1
    for context in range(1, len(starts)):
        starts[context] += starts[context - 1]


@dataclass
class Level:
    """The n-grams of one order, sorted by context, then word. Logarithms are to base 10."""

    context: Array  # index of the first n-1 words in the level below; 0 for unigrams
    word: Array
    logp: Array
    backoff: Array

    def __len__(self) -> int:
        return len(self.word)

    @classmethod
    def from_keys(cls, keys: Array) -> "Level":
        """A level of sorted `pack`ed n-grams whose numbers are still to be filled in."""
        logp = np.zeros(len(keys), np.float32)
        backoff = np.zeros(len(keys), np.float32)
        return cls((keys >> 32).astype(np.int32), keys.astype(np.int32), logp, backoff)

    @classmethod
    def of_size(cls, size: int) -> "Level":
        return cls(*(np.zeros(size, kind) for kind in (np.int32, np.int32, np.float32, np.float32)))

    def clear_backoff(self) -> None:
        """Set all back-off weights to zero, with a new array that takes no memory until written."""
        self.backoff = np.zeros(len(self), np.float32)

    def take(self, index: Array | slice) -> "Level":
        return Level(self.context[index], self.word[index], self.logp[index], self.backoff[index])


@dataclass(eq=False)
class Model:
    """A back-off n-gram model.

    `words` is sorted, so that two models list their common n-grams in the same order and merge
    in linear time. Every context is itself listed; a suffix need not be.
    """

    words: list[str] = field(repr=False)
    levels: list[Level] = field(repr=False)
    _starts: dict[int, Array] = field(default_factory=dict, init=False, repr=False)
    _suffixes: dict[int, Array] = field(default_factory=dict, init=False, repr=False)

    @property
    def order(self) -> int:
        return len(self.levels)

    @property
    def counts(self) -> list[int]:
        """The number of n-grams of each order."""
        return [len(level) for level in self.levels]

    @property
    def is_empty(self) -> bool:
        return len(self.words) <= len(RESERVED) and set(self.words) <= set(RESERVED)

    @cached_property
    def index(self) -> dict[str, int]:
        return {word: number for number, word in enumerate(self.words)}

    def level(self, n: int) -> Level:
        return self.levels[n - 1]

    def ids(self, words: Iterable[str]) -> Array:
        index = self.index
        return np.array([index.get(word, ABSENT) for word in words], np.int32)

    def logprob(self, word: str, history: Iterable[str] = ()) -> float:
        """log10 p(word | history); minus infinity for a word that the model lacks."""
        return float(self.score(self.ids([*history, word])[None, :])[0])

    def starts(self, n: int) -> Array:
        """Where each context's n-grams begin in level n, and where the last one's end."""
        if n not in self._starts:
            starts = np.zeros(len(self.level(n - 1)) + 1, np.int32)
            _count_before(self.level(n).context, starts)
            self._starts[n] = starts  # only now: another thread may be looking
        return self._starts[n]

    def find(self, n: int, contexts: Array, words: Array) -> Array:
        """The indices in level n of (context, word) pairs; ABSENT where not listed."""
        if n == 1:
            return words.astype(np.int32)
        starts = self.starts(n)
        listed = self.level(n).word
        found = np.empty(len(words), np.int32)

        def search(part: slice) -> None:
            pair = (np.ascontiguousarray(a[part], np.int32) for a in (contexts, words))
            _find(starts, listed, next(pair), next(pair), found[part])

        in_slices(search, len(words))
        return found

    def locate(self, rows: Array) -> Array:
        """The indices of n-grams given as rows of word ids."""
        found = np.zeros(len(rows), np.int32)

        def search(part: slice) -> None:
            for column in range(rows.shape[1]):
                found[part] = self.find(column + 1, found[part], rows[part, column])

        in_slices(search, len(rows))
        return found

    def rows(self, n: int, index: Array | slice = slice(None)) -> Array:
        """N-grams of level n as rows of word ids."""
        columns = []
        for level in reversed(self.levels[:n]):
            columns.append(level.word[index])
            index = level.context[index]
        return np.stack(columns[::-1], axis=1)

    def score(self, rows: Array) -> Array:
        """log10 p(last word | the words before it) for each row, backing off as needed."""
        total = np.zeros(len(rows))
        pending = np.arange(len(rows))
        for n in range(min(self.order, rows.shape[1]), 0, -1):
            contexts = self.locate(rows[pending, -n:-1])
            found = self.find(n, contexts, rows[pending, -1])
            listed = found >= 0
            total[pending[listed]] += self.level(n).logp[found[listed]]
            if n > 1:
                backs_off = ~listed & (contexts >= 0)
                total[pending[backs_off]] += self.level(n - 1).backoff[contexts[backs_off]]
            pending = pending[~listed]
        total[pending] = -np.inf
        return total

    def suffixes(self, n: int) -> Array:
        """For each n-gram, the index of its last n-1 words in the level below, or ABSENT."""
        level = self.level(n)
        if n == 2:
            return level.word
        if n not in self._suffixes:
            shorter = self.suffixes(n - 1)
            found = np.empty(len(level), np.int32)

            def search(part: slice) -> None:
                found[part] = self.find(n - 1, shorter[level.context[part]], level.word[part])

            in_slices(search, len(level))
            self._suffixes[n] = found
        return self._suffixes[n]

    def lower_logp(self, n: int, part: slice = slice(0, None)) -> Array:
        """For each n-gram, log10 p(word | its history without the first word)."""
        suffixes = self.suffixes(n)[part]
        logp = self.level(n - 1).logp[suffixes]
        if len(gaps := np.flatnonzero(suffixes < 0)):
            logp[gaps] = self.score(self.rows(n, gaps + part.start)[:, 1:])
        return logp

    def in_families(self, n: int, work: Callable[[slice], None]) -> None:
        """Call `work` on slices of level n that keep the n-grams of each context together."""
        self.suffixes(n)
        contexts = self.level(n).context
        cuts = [*np.unique(contexts.searchsorted(contexts[::SLICE])).tolist(), len(contexts)]
        for_each(work, list(map(slice, cuts, cuts[1:])))
