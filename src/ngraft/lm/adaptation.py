"""Mixing a base model with the seed's and the web's, with weights tuned on dev text."""

from dataclasses import dataclass, replace

import numpy as np

from ngraft.lm.mix import mix
from ngraft.lm.mixture import DevScores, Mixture
from ngraft.lm.model import Model
from ngraft.lm.score import Text
from ngraft.lm.toolkits import mix_srilm
from ngraft.lm.train import train_quietly
from ngraft.lm.weights import Predictions
from ngraft.settings.models import MixSettings
from ngraft.util.arrays import Array

FIXED_SEED_SHARE = 0.2  # of what the base leaves, when there is no text to tune on
# A little of every model keeps its words within the decoder's reach.
MIN_WEIGHT = 0.001
SEED_WEIGHT_BESIDE_TRANSCRIPT = 0.1


@dataclass(frozen=True)
class Components:
    """What `adapt` mixes: the base model, the seed text to train on, and the web's models."""

    base: Model
    seed_text: list[str]
    seed_order: int
    tiers: list[Model]


def _fixed_weights(names: list[str], base_weight: float) -> Array:
    tiers = sum(name.startswith("web") for name in names)
    seed_share = FIXED_SEED_SHARE if "seed" in names else 0
    rest = {"base": base_weight, "seed": (1 - base_weight) * seed_share}
    per_tier = (1 - base_weight) * (1 - seed_share) / max(tiers, 1)
    weights = np.array([rest.get(name, per_tier) for name in names])
    return weights / weights.sum()


def _tuned(predictions: Predictions, in_base: Array, plain: Array) -> tuple[Array, float]:
    """Weights for the first few models, and their perplexity on the tokens that the base knows.

    They are tuned on every word that some model knows, unless that would harm the base's words.
    `plain` are the weights to beat, and no model but the base gets less than it has there.
    """
    models = len(plain)
    common = predictions.only(in_base, models)
    least = np.maximum([0, *plain[1:]], MIN_WEIGHT)
    for tokens in (predictions.probabilities[:models].sum(axis=0) > 0, in_base):
        weights = np.maximum(predictions.only(tokens, models).best_weights(), least)
        weights /= weights.sum()
        if common.perplexity(weights) < common.perplexity(plain):
            return weights, round(common.perplexity(weights), 2)
    return plain, round(common.perplexity(plain), 2)


def _mixed(models: list[Model], weights: Array, settings: MixSettings, merging: bool) -> Model:
    used = [model for model, weight in zip(models, weights, strict=True) if weight]
    shares = weights[weights > 0].tolist()
    if len(used) == 1:
        return used[0]
    if settings.tool == "srilm":
        return mix_srilm(used, shares)
    return mix(used, shares, count_merging=merging)


def adapt(
    parts: Components, dev: list[str], settings: MixSettings, is_transcript: bool = False
) -> tuple[Model, Mixture]:
    """Mix the components into one model, and return it with its weights and dev perplexities.

    The seed always counts: at worst, the result is the base with a little of the seed. If `dev` is
    a recogniser's transcript, it lacks the very words that the seed brings, so the seed gets more.
    """
    models = {"base": parts.base}
    if parts.seed_text:
        models["seed"] = train_quietly(parts.seed_text, parts.seed_order)
    without_web = len(models)
    models |= {f"web {number}": tier for number, tier in enumerate(parts.tiers, 1)}
    merging = settings.count_merging and settings.tool == "builtin" and bool(dev)
    weights = _fixed_weights(list(models), settings.fixed_base_weight)

    def result(weights: Array, scores: DevScores | None) -> tuple[Model, Mixture]:
        model = _mixed(list(models.values()), weights, settings, merging)
        shown = dict(zip(models, weights.round(4).tolist(), strict=True))
        return model, Mixture(shown, scores, model.counts)

    if not dev:
        return result(weights, None)
    plain = np.eye(len(models))[0]
    if parts.seed_text:
        least = SEED_WEIGHT_BESIDE_TRANSCRIPT if is_transcript else MIN_WEIGHT
        plain[:2] = 1 - least, least
    text = Text(dev)
    in_base = text.known(parts.base.index)
    predictions = Predictions.of(list(models.values()), text, merging)
    _, base_ppl = _tuned(predictions, in_base, np.ones(1))
    _, seed_ppl = _tuned(predictions, in_base, plain[:without_web])
    weights, adapted_ppl = _tuned(predictions, in_base, plain)
    scores = DevScores(base_ppl, seed_ppl, adapted_ppl, int(in_base.sum()), int((~in_base).sum()))
    if settings.fold_dev and parts.seed_text:
        models["seed"] = train_quietly(parts.seed_text + dev, parts.seed_order)
    model, mixture = result(weights, scores)
    # One static model only approximates the mixture that the weights were tuned for.
    plain_ppl = round(predictions.only(in_base, len(models)).perplexity(plain), 2)
    if weights is plain or text.perplexity(model, in_base).ppl <= max(base_ppl, plain_ppl):
        return model, mixture
    return result(plain, replace(scores, adapted=plain_ppl))
