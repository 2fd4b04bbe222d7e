"""Mixture weights by expectation maximisation."""

from collections.abc import Iterable, Sequence

import numpy as np

from ngraft.compiled import Array
from ngraft.errors import NgraftError
from ngraft.lm.mix import check_same_case
from ngraft.lm.model import EOS, Model, power10
from ngraft.lm.score import Text


def maximise_likelihood(probabilities: Array) -> Array:
    """The best weights, given a row of token probabilities for each model."""
    weights = np.full(len(probabilities), 1 / len(probabilities))
    for _ in range(2000):
        updated = weights * (probabilities / (weights @ probabilities)).mean(axis=1)
        if np.abs(updated - weights).max() < 1e-6:
            break
        weights = updated
    return weights


def tune_weights(models: Sequence[Model], sentences: Iterable[str]) -> list[float]:
    """The weights that best predict held-out sentences, over the words that any model knows."""
    check_same_case(models)
    text = Text(sentences)
    known = np.any([text.known(model.index) for model in models], axis=0)
    if not (known & ~text.known({EOS})).any():
        raise NgraftError(
            "The models know no word of the dev text. Normalise it like their training text."
        )
    probabilities = np.array([power10(text.logp(model)[known]) for model in models])
    return [float(weight) for weight in maximise_likelihood(probabilities)]
