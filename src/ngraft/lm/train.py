"""Interpolated modified Kneser-Ney estimation.

Follows Chen and Goodman, "An Empirical Study of Smoothing Techniques for Language Modeling",
with the conventions of KenLM's lmplz.
"""

import logging
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager

import numpy as np

from ngraft.errors import NgraftError
from ngraft.lm.backoff import renormalise
from ngraft.lm.entries import Listing
from ngraft.lm.model import RESERVED, Level, Model
from ngraft.lm.training.estimation import Estimation
from ngraft.lm.training.parts import Budget
from ngraft.lm.training.spill_file import ArraySpillFile
from ngraft.lm.training.text import TokenStream, read_tokens
from ngraft.util.arrays import Array

log = logging.getLogger(__name__)
MAX_ORDER = 6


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
    with trained(sentences, order, prune, vocabulary, max_words) as listing:
        return listing.model()


def train_quietly(
    sentences: Iterable[str],
    order: int,
    prune: Sequence[int] = (),
    vocabulary: Collection[str] | None = None,
) -> Model:
    """Estimate a model as `train` does, without the warning about fallback discounts.

    It is for texts that are known to be small.
    """
    with _estimated(sentences, Budget(order, None), prune, vocabulary, None) as (listing, _):
        return listing.model()


def empty_model() -> Model:
    """A valid model of no text, with the one bigram that KenLM insists on."""
    unigrams = Level.from_keys(np.arange(3))
    bigrams = Level.from_keys(np.array([1 << 32]))
    bigrams.logp[:] = -0.1
    return renormalise(Model(sorted(RESERVED), [unigrams, bigrams]))


@contextmanager
def trained(
    sentences: Iterable[str],
    order: int,
    prune: Sequence[int],
    vocabulary: Collection[str] | None,
    max_words: int | None,
    memory: int | None = None,
) -> Iterator[Listing]:
    """Estimate a model as `train` does, and yield it as a listing.

    `memory` is the limit in bytes for the whole process.
    """
    if not 1 <= order <= MAX_ORDER:
        raise NgraftError(f"Order {order} is not supported. Choose 1 to {MAX_ORDER}.")
    if list(prune) != sorted(prune) or min(prune, default=0) < 0 or len(prune) > order:
        raise NgraftError(
            "The pruning counts must be at most one per order, not negative, and must not "
            "decrease. For example: 0,0,1."
        )
    budget = Budget(order, memory)
    with _estimated(sentences, budget, prune, vocabulary, max_words) as (listing, fallbacks):
        if fallbacks:
            log.warning(
                "The text is too small or repetitive to estimate discounts for order "
                f"{', '.join(map(str, fallbacks))}; using the fallback discounts 0.5, 1 and 1.5."
            )
        yield listing


@contextmanager
def _estimated(
    sentences: Iterable[str],
    budget: Budget,
    prune: Sequence[int],
    vocabulary: Collection[str] | None,
    max_words: int | None,
) -> Iterator[tuple[Listing, list[int]]]:
    counts = [prune[min(n, len(prune) - 1)] if prune else 0 for n in range(budget.order)]
    with ArraySpillFile() as text, ExitStack() as spill_files:
        tokens = read_tokens([sentences] if isinstance(sentences, str) else sentences, text, budget)
        allowed = _allowed_words(tokens, vocabulary, max_words, counts[0])
        estimation = Estimation(tokens, budget, allowed, counts)
        yield estimation.run(text, spill_files), estimation.fallbacks


def _allowed_words(
    tokens: TokenStream, vocabulary: Collection[str] | None, max_words: int | None, rare: int
) -> Array:
    """A mask of the words to keep. Those seen no more than `rare` times are dropped."""
    allowed = np.ones(len(tokens.words), bool)
    reserved = list(map(tokens.words.index, RESERVED))
    if vocabulary is not None:
        wanted = set(vocabulary)
        allowed = np.array([word in wanted for word in tokens.words])
    allowed[reserved] = False
    if max_words is not None:
        by_count = np.argsort(-tokens.counts, kind="stable")
        allowed[by_count[allowed[by_count]][max_words:]] = False
    allowed &= tokens.counts > rare
    allowed[reserved] = True
    return allowed
