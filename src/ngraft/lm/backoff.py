"""Back-off weights that make every context sum to one."""

from functools import partial

import numpy as np

from ngraft.lm.model import BOS, LOG_ZERO, Model, log10, power10
from ngraft.util.arrays import Array

# Less mass than this is rounding noise of the 32-bit logarithms.
NO_MASS = 3e-6


def unlisted_mass(families: Array, probabilities: Array) -> Array:
    """Per family (the n-grams of one context), one minus the sum of its probabilities."""
    return 1 - np.bincount(families, probabilities)


def _renormalise_part(model: Model, n: int, part: slice) -> None:
    level = model.level(n).take(part)
    first = level.context[0]
    families = level.context - first
    left = unlisted_mass(families, power10(level.logp))
    left_below = unlisted_mass(families, power10(model.lower_logp(n, part)))
    # With nothing to hand down, or no word to take it, the listed words share everything.
    closed = (left < NO_MASS) | (left_below < NO_MASS)
    if closed.any():
        rescaled = np.flatnonzero(closed[families])
        level.logp[rescaled] -= np.log10((1 - left[families[rescaled]]) / (1 - NO_MASS))
        left[closed] = NO_MASS
        left_below[closed] = np.maximum(left_below[closed], NO_MASS)
    model.level(n - 1).backoff[first : first + len(left)] = log10(left / left_below)


def renormalise(model: Model) -> Model:
    """Recompute the back-off weights in place, and return the model."""
    unigrams = model.level(1)
    unigrams.logp[model.index[BOS]] = LOG_ZERO
    unigrams.logp -= np.float32(np.log10(power10(unigrams.logp).sum()))
    np.clip(unigrams.logp, LOG_ZERO, 0, out=unigrams.logp)
    for level in model.levels:
        level.clear_backoff()
    for n in range(2, model.order + 1):
        model.in_families(n, partial(_renormalise_part, model, n))
    return model
