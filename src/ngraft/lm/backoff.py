"""Back-off weights that make every context sum to one."""

import numpy as np

from ngraft.compiled import Array, compiled
from ngraft.lm.model import BOS, LOG_ZERO, Model, log10, power10

# Less mass than this is rounding noise of the 32-bit logarithms.
NO_MASS = 3e-6


@compiled
def _subtract(contexts: Array, logp: Array, left: Array) -> None:
    for i in range(len(contexts)):
        left[contexts[i]] -= np.exp(logp[i] * np.log(10.0))


def unlisted_mass(model: Model, n: int, logp: Array) -> Array:
    """Per context of level n: one minus the sum of the given probabilities of its n-grams."""
    left = np.ones(len(model.level(n - 1)))
    _subtract(model.level(n).context, logp, left)
    return left


def renormalise(model: Model) -> Model:
    """Recompute the back-off weights in place, and return the model."""
    unigrams = model.level(1)
    unigrams.logp[model.index[BOS]] = LOG_ZERO
    unigrams.logp -= np.float32(np.log10(power10(unigrams.logp).sum()))
    np.clip(unigrams.logp, LOG_ZERO, 0, out=unigrams.logp)
    for n in range(2, model.order + 1):
        level = model.level(n)
        left = unlisted_mass(model, n, level.logp)
        left_below = unlisted_mass(model, n, model.lower_logp(n))
        # With nothing to hand down, or no word to take it, the listed words share everything.
        closed = (left < NO_MASS) | (left_below < NO_MASS)
        if closed.any():
            rescaled = np.flatnonzero(closed[level.context])
            listed = np.bincount(level.context[rescaled], power10(level.logp[rescaled]))
            level.logp[rescaled] -= np.log10(listed[level.context[rescaled]] / (1 - NO_MASS))
            left[closed] = NO_MASS
            left_below[closed] = np.maximum(left_below[closed], NO_MASS)
        model.level(n - 1).backoff = log10(np.divide(left, left_below, out=left))
    model.levels[-1].backoff[:] = 0
    return model
