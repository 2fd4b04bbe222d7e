"""Mixing a base model with the seed's and the web's, with weights tuned on dev text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ngraft.compiled import Array
from ngraft.lm.model import Model, power10
from ngraft.lm.score import Text
from ngraft.lm.train import train_quietly
from ngraft.lm.weights import maximise_likelihood

Mixer = Callable[[Sequence[Model], Sequence[float]], Model]
FIXED_SEED_SHARE = 0.2  # of what the base leaves, when there is no text to tune on
# A little of every model keeps its words within the decoder's reach.
MIN_WEIGHT = 0.001


@dataclass(frozen=True)
class Components:
    base: Model
    seed_text: list[str]
    tiers: list[Model]
    order: int


@dataclass(frozen=True)
class DevScores:
    """Perplexities on the tokens that the base knows, before the dev text is folded in."""

    base: float
    seed: float  # the best mixture without the web
    adapted: float
    tokens: int


@dataclass(frozen=True)
class Adaptation:
    model: Model
    weights: dict[str, float]
    dev: DevScores | None


def _fixed_weights(names: list[str], base_weight: float) -> Array:
    tiers = sum(name.startswith("web") for name in names)
    seed_share = FIXED_SEED_SHARE if "seed" in names else 0
    rest = {"base": base_weight, "seed": (1 - base_weight) * seed_share}
    per_tier = (1 - base_weight) * (1 - seed_share) / max(tiers, 1)
    weights = np.array([rest.get(name, per_tier) for name in names])
    return weights / weights.sum()


def _perplexity(weights: Array, probabilities: Array) -> float:
    return round(float(np.exp(-np.log(weights @ probabilities).mean())), 2)


def _tuned(probabilities: Array, in_base: Array) -> Array:
    """Tuned on every word that some model knows, unless that would harm those of the base."""
    common, base_only = probabilities[:, in_base], np.eye(len(probabilities))[0]
    for tokens in (probabilities[:, probabilities.sum(axis=0) > 0], common):
        weights = np.maximum(maximise_likelihood(tokens), MIN_WEIGHT)
        weights /= weights.sum()
        if _perplexity(weights, common) < _perplexity(base_only, common):
            return weights
    return base_only


def adapt(
    parts: Components, dev: list[str], fold_dev: bool, fixed_base_weight: float, mixer: Mixer
) -> Adaptation:
    """The result is never worse than the base on `dev`: at worst it is the base."""
    models = {"base": parts.base}
    if parts.seed_text:
        models["seed"] = train_quietly(parts.seed_text, parts.order)
    models |= {f"web {number}": tier for number, tier in enumerate(parts.tiers, 1)}
    names, scores, text = list(models), None, Text(dev)
    weights = _fixed_weights(names, fixed_base_weight)
    if dev:
        in_base = text.known(parts.base.index)
        probabilities = np.array([power10(text.logp(model)) for model in models.values()])
        weights, own = _tuned(probabilities, in_base), probabilities[: 1 + ("seed" in models)]
        scores = DevScores(
            _perplexity(np.ones(1), probabilities[:1, in_base]),
            _perplexity(_tuned(own, in_base), own[:, in_base]),
            _perplexity(weights, probabilities[:, in_base]),
            int(in_base.sum()),
        )
        if fold_dev and "seed" in models:
            models["seed"] = train_quietly(parts.seed_text + dev, parts.order)
    if weights[0] < 1:
        model = mixer(list(models.values()), weights.tolist())
        # One static model only approximates the mixture that the weights were tuned for.
        if not scores or text.perplexity(model, in_base).ppl <= scores.base:
            return Adaptation(
                model, dict(zip(names, weights.round(4).tolist(), strict=True)), scores
            )
    unchanged = scores and DevScores(scores.base, scores.seed, scores.base, scores.tokens)
    return Adaptation(parts.base, {name: float(name == "base") for name in names}, unchanged)
