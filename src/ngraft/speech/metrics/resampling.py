"""Intervals of error rates, and the test of a difference between two systems.

The bootstrap follows Bisani and Ney, "Bootstrap Estimates for Confidence Intervals in ASR
Performance Evaluation". A long utterance is resampled in blocks of words, as errors come in runs.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ngraft.speech.metrics.edits import AlignedPair
from ngraft.util.arrays import Array

RESAMPLES = 2000
SIGNIFICANCE = 0.05
Z = 1.959964
BLOCK_WORDS = 50
FEWEST_BLOCKS = 20  # a short text gets shorter blocks, to have so many
SHORTEST_BLOCK = 5
Alignment = Sequence[AlignedPair]


@dataclass(frozen=True)
class Difference:
    """A change in WER, in points. Its interval leaves out 0 just when it is significant."""

    change: float
    ci95: tuple[float, float]
    p_value: float
    significant: bool


def wilson(successes: int, trials: int) -> list[float] | None:
    """The 95% Wilson score interval of a proportion; None without trials."""
    if not trials:
        return None
    centre = successes + Z**2 / 2
    spread = Z * math.sqrt(successes * (trials - successes) / trials + Z**2 / 4)
    return [round((centre + side * spread) / (trials + Z**2), 4) for side in (-1, 1)]


def _length(edits: Alignment) -> int:
    return sum(edit.reference is not None for edit in edits)


def _block_counts(alignments: Sequence[Alignment]) -> list[int]:
    lengths = list(map(_length, alignments))
    size = min(max(sum(lengths) // FEWEST_BLOCKS, SHORTEST_BLOCK), BLOCK_WORDS)
    return [max(length // size, 1) for length in lengths]


def _by_block(alignments: Sequence[Alignment], counts: Sequence[int]) -> tuple[Array, Array]:
    """Return each block's errors and words."""
    errors = []
    words = []
    for edits, count in zip(alignments, counts, strict=True):
        is_word = np.array([edit.reference is not None for edit in edits], int)
        is_error = np.array([edit.reference != edit.hypothesis for edit in edits], int)
        blocks = np.maximum(np.cumsum(is_word) - 1, 0) * count // max(is_word.sum(), 1)
        errors.append(np.bincount(blocks, is_error, count))
        words.append(np.bincount(blocks, is_word, count))
    return np.concatenate(errors), np.concatenate(words)


def rate_interval(alignments: Sequence[Alignment]) -> tuple[float, float]:
    """Return the central 95% of the WERs of bootstrap samples. The seed is fixed."""
    errors, words = _by_block(alignments, _block_counts(alignments))
    generator = np.random.default_rng(0)
    draws = (generator.integers(len(words), size=len(words)) for _ in range(RESAMPLES))
    low, high = np.percentile(
        [100 * errors[draw].sum() / max(words[draw].sum(), 1) for draw in draws], [2.5, 97.5]
    )
    if low == high:  # all blocks are alike, so take the words for independent trials
        share = wilson(int(min(errors.sum(), words.sum())), int(words.sum())) or [0, 1]
        low, high = 100 * share[0], 100 * max(share[1], errors.sum() / words.sum())
    return abs(round(float(low), 2)), round(float(high), 2)


def _rounded(points: float) -> float:
    """Round an end of an interval, but not to 0."""
    return round(points, 2) or math.copysign(0.01 * bool(points), points)


def paired_test(before: Sequence[Alignment], after: Sequence[Alignment]) -> Difference:
    """Test a change by swapping the two systems on random blocks, and invert that test.

    The changes that it would not reject lie between quantiles of the changes on random halves of
    the blocks, as in Hartigan, "Using Subsample Values as Typical Values".
    """
    counts = _block_counts(before)
    old, words = _by_block(before, counts)
    change = _by_block(after, counts)[0] - old
    generator = np.random.default_rng(0)
    halves = (generator.integers(2, size=len(words)) for _ in range(RESAMPLES))
    changes, sizes = np.array([(half @ change, half @ words) for half in halves]).T
    points = 100 * changes / np.maximum(sizes, 1)
    # An empty half says nothing, and so stands for any change.
    widest = max(100, np.abs(points).max())
    is_empty = (sizes == 0) & (changes == 0)
    lows = np.sort(np.where(is_empty, -widest, points))
    highs = np.sort(np.where(is_empty, widest, points))[::-1]
    against = int(min((lows <= 0).sum(), (highs >= 0).sum()))
    allowed = math.ceil(SIGNIFICANCE / 2 * (RESAMPLES + 1)) - 2
    return Difference(
        round(float(100 * change.sum() / words.sum()), 2),
        (_rounded(float(lows[allowed])), _rounded(float(highs[allowed]))),
        math.floor(1e4 * min(2 * (against + 1) / (RESAMPLES + 1), 1)) / 1e4,
        against <= allowed,
    )
