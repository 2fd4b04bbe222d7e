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


def _tuned(predictions: Predictions, in_base: Array, models: int) -> tuple[Array, float]:
    """Weights for the first few models, and their perplexity on the tokens that the base knows.

    They are tuned on every word that some model knows, unless that would harm the base's words.
    """
    common = predictions.only(in_base, models)
    base_only = np.eye(models)[0]
    for tokens in (predictions.probabilities[:models].sum(axis=0) > 0, in_base):
        weights = np.maximum(predictions.only(tokens, models).best_weights(), MIN_WEIGHT)
        weights /= weights.sum()
        if common.perplexity(weights) < common.perplexity(base_only):
            return weights, round(common.perplexity(weights), 2)
    return base_only, round(common.perplexity(base_only), 2)


def adapt(parts: Components, dev: list[str], settings: MixSettings) -> tuple[Model, Mixture]:
    """Mix the components into one model, and return it with its weights and dev perplexities.

    The result is never worse than the base on `dev`: at worst it is the base.
    """
    models = {"base": parts.base}
    if parts.seed_text:
        models["seed"] = train_quietly(parts.seed_text, parts.seed_order)
    models |= {f"web {number}": tier for number, tier in enumerate(parts.tiers, 1)}
    merging = settings.count_merging and settings.tool == "builtin" and bool(dev)
    names = list(models)
    scores = None
    text = Text(dev)
    weights = _fixed_weights(names, settings.fixed_base_weight)
    if dev:
        in_base = text.known(parts.base.index)
        predictions = Predictions.of(list(models.values()), text, merging)
        models_without_web = 2 if "seed" in models else 1
        _, base_ppl = _tuned(predictions, in_base, 1)
        _, seed_ppl = _tuned(predictions, in_base, models_without_web)
        weights, adapted_ppl = _tuned(predictions, in_base, len(models))
        scores = DevScores(
            base_ppl, seed_ppl, adapted_ppl, int(in_base.sum()), int((~in_base).sum())
        )
        if settings.fold_dev and "seed" in models:
            models["seed"] = train_quietly(parts.seed_text + dev, parts.seed_order)
    if weights[0] < 1:
        if settings.tool == "srilm":
            model = mix_srilm(list(models.values()), weights.tolist())
        else:
            model = mix(list(models.values()), weights.tolist(), count_merging=merging)
        # One static model only approximates the mixture that the weights were tuned for.
        if not scores or text.perplexity(model, in_base).ppl <= scores.base:
            shown = dict(zip(names, weights.round(4).tolist(), strict=True))
            return model, Mixture(shown, scores, model.counts)
    unchanged = scores and replace(scores, adapted=scores.base)
    only_base = {name: float(name == "base") for name in names}
    return parts.base, Mixture(only_base, unchanged, parts.base.counts)
