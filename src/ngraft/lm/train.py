"""Interpolated modified Kneser-Ney estimation.

Follows Chen and Goodman, "An Empirical Study of Smoothing Techniques for Language Modeling",
with the conventions of KenLM's lmplz.
"""

import logging
from collections.abc import Collection, Iterable, Sequence
from io import BytesIO

import numpy as np

from ngraft.compiled import Array, compiled
from ngraft.errors import NgraftError
from ngraft.lm.backoff import renormalise
from ngraft.lm.counting import Counts, count
from ngraft.lm.model import BOS, LOG_ZERO, RESERVED, Level, Model, log10

log = logging.getLogger(__name__)
MAX_ORDER = 6
FALLBACK_DISCOUNTS = np.array([0, 0.5, 1, 1.5])


def train(
    sentences: Iterable[str],
    order: int = 3,
    *,
    prune: Sequence[int] = (),
    vocabulary: Collection[str] | None = None,
    max_words: int | None = None,
) -> Model:
    """Estimate a model from normalised sentences.

    `prune` gives, per order, the count up to which n-grams are left out; its last value repeats.
    N-grams with a word outside `vocabulary`, or outside the `max_words` most frequent, are too.
    """
    if not 1 <= order <= MAX_ORDER:
        raise NgraftError(f"Order {order} is not supported. Choose 1 to {MAX_ORDER}.")
    if list(prune) != sorted(prune) or min(prune, default=0) < 0 or len(prune) > order:
        raise NgraftError(
            "The pruning counts must be at most one per order, not negative, and must not "
            "decrease. For example: 0,0,1."
        )
    model, fallbacks = _train(sentences, order, prune, vocabulary, max_words)
    if fallbacks:
        log.warning(
            "The text is too small or repetitive to estimate discounts for order "
            f"{', '.join(map(str, fallbacks))}; using the fallback discounts 0.5, 1 and 1.5."
        )
    return model


def train_quietly(
    sentences: Iterable[str],
    order: int,
    prune: Sequence[int] = (),
    vocabulary: Collection[str] | None = None,
) -> Model:
    """For texts that are known to be small, where the fallback discounts are no news."""
    return _train(sentences, order, prune, vocabulary, None)[0]


def empty_model() -> Model:
    """A valid model of no text, with the one bigram that KenLM insists on."""
    unigrams, bigrams = Level.from_keys(np.arange(3)), Level.from_keys(np.array([1 << 32]))
    bigrams.logp[:] = -0.1
    return renormalise(Model(sorted(RESERVED), [unigrams, bigrams]))


def _utf8(lines: Iterable[str]) -> bytes:
    """Line by line: joined first, one wide letter would make the whole string four times as big."""
    text = BytesIO()
    text.writelines(f"{line}\n".encode() for line in lines)
    return text.getvalue()


def _train(
    sentences: Iterable[str],
    order: int,
    prune: Sequence[int],
    vocabulary: Collection[str] | None,
    max_words: int | None,
) -> tuple[Model, list[int]]:
    lines = [sentences] if isinstance(sentences, str) else sentences
    counts = count(_utf8(lines), order)
    keep = _kept(counts, prune, _allowed_words(counts, vocabulary, max_words))
    fallbacks, model = estimate(counts, keep), counts.model
    return model if all(mask.all() for mask in keep) else model.subset(keep), fallbacks


def _allowed_words(
    counts: Counts, vocabulary: Collection[str] | None, max_words: int | None
) -> Array:
    words = counts.model.words
    allowed = np.ones(len(words), bool)
    if vocabulary is not None:
        wanted = set(vocabulary)
        allowed = np.array([word in wanted for word in words])
    allowed[counts.model.ids(RESERVED)] = False
    if max_words is not None:
        by_count = np.argsort(-counts.raw[0], kind="stable")
        allowed[by_count[allowed[by_count]][max_words:]] = False
    return allowed


def _kept(counts: Counts, prune: Sequence[int], allowed: Array) -> list[Array]:
    keep: list[Array] = []
    for n, level in enumerate(counts.model.levels):
        mask = counts.raw[n] > (prune[min(n, len(prune) - 1)] if prune else 0)
        if n == 0:
            mask &= allowed
            mask[counts.model.ids(RESERVED)] = True
        else:
            mask &= keep[-1][level.context] & keep[0][level.word]
        keep.append(mask)
    return keep


def _adjusted_counts(counts: Counts, n: int) -> Array:
    """Distinct left neighbours, or the raw count where there can be none."""
    raw = counts.raw[n - 1]
    adjusted = raw.copy()
    if n < counts.model.order:
        neighbours = np.bincount(counts.suffixes[n], minlength=len(raw))
        np.copyto(adjusted, neighbours, where=neighbours > 0, casting="unsafe")
    if n == 1:
        adjusted[counts.model.index[BOS]] = 0
    return adjusted


def _last_ngrams(counts: Counts) -> list[int]:
    """Per lower order, the n-gram that lmplz meets last.

    lmplz tallies that one by its raw count. It shifts the discounts of a small text by more
    than rounding does, so agreeing with lmplz means doing the same.
    """
    last: list[int] = []
    for n in range(1, counts.model.order):
        candidates = np.flatnonzero(counts.suffixes[n - 1] == (last[-1] if last else 0))
        if not len(candidates):
            break
        first_words = counts.model.rows(n, candidates)[:, 0]
        last.append(int(candidates[counts.first_seen[first_words].argmax()]))
    return last


def _discounts(tally: Array) -> Array | None:
    """Discounts for counts 0, 1, 2 and 3+, from how many n-grams have each count."""
    if not tally[1:4].all():
        return None
    k = np.arange(1, 4)
    discounts = k - (k + 1) * tally[1] / (tally[1] + 2 * tally[2]) * tally[2:5] / tally[1:4]
    return np.concatenate([[0], discounts]) if (discounts > 0).all() else None


@compiled
def _interpolate(
    contexts: Array, counts: Array, keep: Array, suffixes: Array,
    discounts: Array, lower: Array, probability: Array, backoff: Array,
) -> None:  # fmt: skip
    """Fill in `probability` per n-gram, and `backoff` per context."""
    stop = 0
    while stop < len(contexts):
        start, total, kept = stop, 0.0, 0.0
        while stop < len(contexts) and contexts[stop] == contexts[start]:
            probability[stop] = (counts[stop] - discounts[min(counts[stop], 3)]) * keep[stop]
            total, kept, stop = total + counts[stop], kept + probability[stop], stop + 1
        total = max(total, 1)
        backoff[contexts[start]] = left = 1 - kept / total
        for i in range(start, stop):
            probability[i] = probability[i] / total + left * lower[suffixes[i]]


def estimate(counts: Counts, keep: list[Array]) -> list[int]:
    """Fill in the model's numbers, and return the orders that needed the fallback discounts.

    The mass of n-grams not kept goes to the order below.
    """
    model, last, fallbacks = counts.model, _last_ngrams(counts), []
    lower = np.array([1 / (keep[0].sum() - 1)])  # uniform over all words but <s>
    for n, level in enumerate(model.levels, 1):
        adjusted = _adjusted_counts(counts, n)
        tally = np.array([np.count_nonzero(adjusted == times) for times in range(6)])
        if n <= len(last):
            tally[min(adjusted[last[n - 1]], 5)] -= 1
            tally[min(counts.raw[n - 1][last[n - 1]], 5)] += 1
        discounts = _discounts(tally)
        if discounts is None:
            discounts = FALLBACK_DISCOUNTS
            fallbacks.append(n)
        probability, backoff = np.empty(len(level)), np.ones(len(lower))
        columns = level.context, adjusted, keep[n - 1], counts.suffixes[n - 1]
        _interpolate(*columns, discounts, lower, probability, backoff)
        level.logp, lower = log10(probability), probability
        if n > 1:
            model.level(n - 1).backoff = log10(backoff)
    model.level(1).logp[model.index[BOS]] = LOG_ZERO
    return fallbacks
