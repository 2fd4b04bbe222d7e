"""Estimating a model's probabilities and back-off weights from a text's tokens."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial

import numpy as np

from ngraft.lm.entries import Entries, Listing
from ngraft.lm.model import BOS, LOG_ZERO, log10
from ngraft.lm.training import counting
from ngraft.lm.training.counting import CONTEXT, COUNT, SUFFIX
from ngraft.lm.training.discounts import FALLBACK, MOST, Last, discounts_of, last_ngrams, tally
from ngraft.lm.training.parts import Budget, Dealt, Parts, rows_of
from ngraft.lm.training.sorting import same_words, sorted_by
from ngraft.lm.training.spill_file import ALL, ArraySpillFile, Stored
from ngraft.lm.training.text import TokenStream
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled_bare


@compiled_bare
def _interpolate(
    contexts: Array, suffixes: Array, counts: Array, keep: Array,
    discounts: Array, lower: Array, probability: Array, backoff: Array,
) -> None:  # fmt: skip
    """Fill in `probability` per n-gram, and `backoff` per context."""
    stop = 0
    while stop < len(contexts):
        start = stop
        total = 0.0
        kept = 0.0
        while stop < len(contexts) and contexts[stop] == contexts[start]:
            probability[stop] = (counts[stop] - discounts[min(counts[stop], 3)]) * keep[stop]
            total = total + counts[stop]
            kept = kept + probability[stop]
            stop = stop + 1
        total = max(total, 1)
        backoff[contexts[start]] = left = 1 - kept / total
        for i in range(start, stop):
            probability[i] = probability[i] / total + left * lower[suffixes[i]]


def _interpolated(
    table: Array, counts: Array, keep: Array, discounts: Array, lower: Array
) -> tuple[Array, Array]:
    """The probability of each n-gram and the back-off weight of each context.

    The mass of n-grams that are not kept goes to the order below.
    """
    probability = np.empty(len(table))
    backoff = np.empty(table[-1, CONTEXT] + 1)
    contexts = table[:, CONTEXT]
    _interpolate(contexts, table[:, SUFFIX], counts, keep, discounts, lower, probability, backoff)
    return probability, backoff


@compiled_bare
def _pack(table: Array, rows: Array, values: Array, allowed: Array, out: Array) -> int:
    """Copy the first words of some rows, each with its value, unless a word is not allowed."""
    size = 0
    n = out.shape[1] - 1
    for i in range(len(rows)):
        wanted = True
        for column in range(n):
            out[size, column] = table[rows[i], column]
            wanted &= allowed[out[size, column]]
        out[size, n] = values[i]
        size += wanted
    return size


@compiled_bare
def _join(rows: Array, contexts: Array, backoff: Array) -> None:
    """Copy each row's back-off weight from `contexts`, if the row is among them.

    Both tables are sorted. A context may have been pruned.
    """
    j = 0
    n = rows.shape[1] - 1
    for i in range(len(rows)):
        while j < len(contexts):
            column = 0
            while column < n and contexts[j, column] == rows[i, column]:
                column += 1
            if column == n or contexts[j, column] > rows[i, column]:
                break
            j += 1
        if j < len(contexts) and same_words(rows, i, contexts, j, n):
            backoff[i] = contexts[j, n]


class Estimation:
    """One run of Kneser-Ney estimation, done part by part.

    `allowed` marks the words to keep. `prune` has, per order, the highest count to drop.
    """

    def __init__(
        self, tokens: TokenStream, budget: Budget, allowed: Array, prune: Sequence[int]
    ) -> None:
        self._tokens = tokens
        self._budget = budget
        self._allowed = allowed
        self._prune = prune
        self._parts = Parts(tokens.counts, budget.rows(len(tokens.words)))
        self._counted = list[list[Stored]]()  # per part and order from 2
        # Per order: rows of words and a number, grouped by their first word's part.
        self._logps: list[list[Dealt]] = [[] for _ in range(budget.order)]
        self._backoffs: list[list[Dealt]] = [[] for _ in range(budget.order)]
        self.fallbacks = list[int]()  # the orders whose discounts could not be estimated

    def run(self, text: ArraySpillFile, spill_files: ExitStack) -> Listing:
        """Estimate the model from the tokens in `text`.

        The listing can be read until `spill_files` is closed.
        """
        windows, counts, results = (spill_files.enter_context(ArraySpillFile()) for _ in range(3))
        order = self._budget.order
        window_tables = []
        if order > 1:
            window_tables = counting.deal(self._tokens, order, self._parts, windows)
        text.close()
        adjusted, discounts = self._count(window_tables, counts)
        windows.close()
        self.fallbacks = [n for n, values in enumerate(discounts, 1) if values is FALLBACK]
        unigrams = self._unigrams(adjusted, discounts[0], results)
        for estimates in self._parts.map(partial(self._estimate, unigrams, discounts, results)):
            for n, (logps, backoffs) in enumerate(estimates, 2):
                self._logps[n - 1].append(logps)
                self._backoffs[n - 2].append(backoffs)
        counts.close()
        sizes = [sum(int(piece.starts[-1]) for piece in level) for level in self._logps]
        sizes = [size for size in sizes if size]
        words = [self._tokens.words[word] for word in np.flatnonzero(self._allowed)]
        return Listing(words, sizes, self._entries(len(sizes)))

    def _count_part(
        self, dealt: list[Dealt], spill: ArraySpillFile, part: int
    ) -> tuple[list[Stored], list[Array], list[Last], Array]:
        """Count one part's n-grams.

        Returns its spilled tables, their tallies, its last n-grams, and each bigram's second word.
        """
        parts = self._parts
        order = self._budget.order
        room = min(int(parts.sizes[part]), parts.capacity)
        try:
            tables = counting.count(rows_of(part, dealt), order, room)
            listed = [table for table in tables if len(table)] if dealt else []
        except counting.TooMany:
            word = self._tokens.words[parts.edges[part]]
            raise self._budget.exceeded(f"the n-grams around {word!r}") from None
        adjusted = [counting.adjusted_in(listed, index) for index in range(len(listed))]
        return (
            [spill.put(table) for table in listed],
            list(map(tally, adjusted)),
            last_ngrams(listed, adjusted, self._tokens.first_seen),
            listed[0][:, 1].copy() if listed else np.empty(0, np.int32),
        )

    def _count(self, dealt: list[Dealt], spill: ArraySpillFile) -> tuple[Array, list[Array]]:
        """The words' adjusted counts, and the discounts of each order that the text has."""
        tokens = self._tokens
        last = list[Last]()
        neighbours = np.zeros(len(tokens.words), np.int64)
        tallies = np.zeros((self._budget.order, MOST + 1), np.int64)
        for tables, tallied, last_in_part, words in self._parts.map(
            partial(self._count_part, dealt, spill)
        ):
            self._counted.append(tables)
            tallies[1 : 1 + len(tallied)] += np.array(tallied, np.int64).reshape(-1, MOST + 1)
            np.add.at(neighbours, words, 1)
            last = max(last, last_in_part, key=lambda chain: chain[0].first_seen if chain else -1)
        adjusted = counting.adjusted_counts(tokens.counts, neighbours)
        adjusted[tokens.words.index(BOS)] = 0
        tallies[0] = tally(adjusted)
        word = tokens.first_seen.argmax()
        tallies = tallies[: 1 + max(map(len, self._counted))]
        last.insert(0, Last(0, adjusted[word], tokens.counts[word]))
        for ngram, tallied_order in zip(last, tallies[:-1], strict=False):
            ngram.correct(tallied_order)
        return adjusted, list(map(discounts_of, tallies))

    def _dealt(
        self, table: Array, rows: Array, logs: Array, n: int, spill: ArraySpillFile
    ) -> Dealt:
        """Spill the first n words of some rows, with their logarithms, grouped by part."""
        out = np.empty((len(rows), n + 1), np.int32)
        out = out[: _pack(table, rows, logs.view(np.int32), self._allowed, out)]
        return Dealt(spill.put(out), out[:, 0].searchsorted(self._parts.edges).astype(np.int32))

    def _unigrams(self, adjusted: Array, discounts: Array, spill: ArraySpillFile) -> Array:
        table = np.zeros((len(adjusted), 4), np.int32)
        table[:, 0] = words = np.arange(len(table))
        uniform = np.array([1 / (self._allowed.sum() - 1)])  # over all words but <s>
        probability, _ = _interpolated(table, adjusted, self._allowed, discounts, uniform)
        logp = log10(probability)
        logp[self._tokens.words.index(BOS)] = LOG_ZERO
        self._logps[0].append(self._dealt(table, words, logp, 1, spill))
        return probability

    def _estimate(
        self, lower: Array, discounts: list[Array], spill: ArraySpillFile, part: int
    ) -> list[tuple[Dealt, Dealt]]:
        """Per order from 2, one part's log probabilities and its contexts' back-off weights."""
        tables = [stored(ALL) for stored in self._counted[part]]
        estimates = []
        for n, table in enumerate(tables, 2):
            keep = table[:, COUNT] > self._prune[n - 1]
            adjusted = counting.adjusted_in(tables, n - 2)
            if not self._allowed.all():
                for column in range(n):
                    keep &= self._allowed[table[:, column]]
            lower, backoff = _interpolated(table, adjusted, keep, discounts[n - 1], lower)
            kept = np.flatnonzero(keep)
            firsts = np.flatnonzero(np.diff(table[:, CONTEXT], prepend=-1))
            logps = self._dealt(table, kept, log10(lower[kept]), n, spill)
            estimates.append((logps, self._dealt(table, firsts, log10(backoff), n - 1, spill)))
        return estimates

    def _sorted(self, n: int, renumbered: Array, part: int) -> Entries:
        """One part's entries of order n, sorted and joined with their back-off weights.

        The pieces come in the order of their last word but one, and of a context's last word, so
        only the columns before those need sorting.
        """

        def gathered(tables: list[Dealt], unsorted_columns: int) -> Array:
            joined = np.concatenate([np.empty((0, n + 1), np.int32), *rows_of(part, tables)])
            return sorted_by(joined, range(unsorted_columns))

        rows = gathered(self._logps[n - 1], n - 2)
        contexts = gathered(self._backoffs[n - 1], n - 1)
        backoff = np.zeros(len(rows), np.int32)
        _join(rows, contexts, backoff)
        logp = rows[:, n].copy().view(np.float32)
        return Entries(renumbered[rows[:, :n]], logp, backoff.view(np.float32))

    def _entries(self, order: int) -> Iterator[Entries]:
        renumbered = np.cumsum(self._allowed, dtype=np.int32) - 1
        self._backoffs[order - 1] = []
        for n in range(1, order + 1):
            yield from self._parts.map(partial(self._sorted, n, renumbered))
