"""Mixture weights by expectation maximisation."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ngraft.errors import NgraftError
from ngraft.lm.mix import check_same_case, evidence, trust
from ngraft.lm.model import EOS, Model, power10
from ngraft.lm.score import Text
from ngraft.util.arrays import Array

MAX_STEPS = 2000
TOLERANCE = 1e-6


@dataclass(frozen=True)
class Predictions:
    """Several models' probabilities for a text: a row per model, a column per token."""

    probabilities: Array
    boosts: Array  # factors on the weights; all 1 without count merging

    @classmethod
    def of(cls, models: Sequence[Model], text: Text, count_merging: bool) -> "Predictions":
        probabilities = np.array([power10(text.logp(model)) for model in models])
        if not count_merging:
            return cls(probabilities, np.ones(probabilities.shape))
        known = [
            evidence(model, text.rows(model, model.order)[:, :-1]) * trust(number)
            for number, model in enumerate(models)
        ]
        return cls(probabilities, power10(np.array(known)))

    def only(self, tokens: Array, models: int | None = None) -> "Predictions":
        """The predictions for the marked tokens, by the first so many models."""
        return Predictions(self.probabilities[:models, tokens], self.boosts[:models, tokens])

    def perplexity(self, weights: Array) -> float:
        mixed = weights @ (self.boosts * self.probabilities) / (weights @ self.boosts)
        return float(np.exp(-np.log(mixed).mean()))

    def best_weights(self) -> Array:
        """The mixture weights that minimise perplexity.

        Each step scales a weight by the share that its model explains over the share that it is
        given. Without boosts, that is EM.
        """
        weights = np.full(len(self.boosts), 1 / len(self.boosts))
        boosted = self.boosts * self.probabilities
        for _ in range(MAX_STEPS):
            updated = weights * (boosted @ (1 / (weights @ boosted)))
            updated /= self.boosts @ (1 / (weights @ self.boosts))
            updated /= updated.sum()
            if np.abs(updated - weights).max() < TOLERANCE:
                break
            weights = updated
        return weights


def tune_weights(
    models: Sequence[Model], sentences: Iterable[str], *, count_merging: bool = False
) -> list[float]:
    """The weights that best predict held-out sentences, over the words that any model knows."""
    check_same_case(models)
    text = Text(sentences)
    known = np.any([text.known(model.index) for model in models], axis=0)
    if not (known & ~text.known({EOS})).any():
        raise NgraftError(
            "The models know no word of the dev text. Normalise it like their training text."
        )
    return list(Predictions.of(models, text, count_merging).only(known).best_weights().tolist())
