"""Pruning a model as in Stolcke, "Entropy-based Pruning of Backoff Language Models"."""

from dataclasses import replace
from itertools import takewhile

import numpy as np

from ngraft.errors import NgraftError
from ngraft.lm.backoff import renormalise, unlisted_mass
from ngraft.lm.io.assemble import kenlm_has_room
from ngraft.lm.model import BOS, EOS, Level, Model, power10, renumber
from ngraft.util.arrays import Array
from ngraft.util.threads import slices


def history_logp(model: Model) -> list[Array]:
    """Per level below the top, the joint log probability of each n-gram's words."""
    joint = [model.level(1).logp.copy()]
    joint[0][model.index[BOS]] = joint[0][model.index[EOS]]  # as many sentences start as end
    for level in model.levels[1:-1]:
        joint.append(joint[-1][level.context] + level.logp)
    return joint


def _losses(model: Model, n: int, history: Array) -> Array:
    """By what fraction perplexity would rise without each n-gram of level n."""
    level = model.level(n)
    old_backoff = model.level(n - 1).backoff
    losses = np.empty(len(level), np.float32)

    def fill(part: slice) -> None:
        context = level.context[part]
        logp = level.logp[part]
        lower = model.lower_logp(n, part)
        families = context - context[0]
        p = power10(logp)
        p_below = power10(lower)
        left, left_below = (
            np.maximum(unlisted_mass(families, x), 0)[families] for x in (p, p_below)
        )
        backoff = np.log10((left + p) / (left_below + p_below))
        change = p * (backoff + lower - logp) + left * (backoff - old_backoff[context])
        losses[part] = np.expm1(np.minimum(-np.log(10) * power10(history[context]) * change, 50))

    model.in_families(n, fill)
    return losses


def _kept(
    model: Model,
    losses: list[Array],
    threshold: float | None,
    most: int | None,
    with_suffixes: bool,
) -> list[Array]:
    """Per level, a mask of the n-grams to keep.

    In `losses`, each context's loss is first raised to the highest among its extensions.
    """
    for n in range(model.order, 2, -1):  # a context stays as long as anything that extends it
        for part in slices(len(losses[n - 2])):
            own = losses[n - 2][part]
            np.maximum.at(losses[n - 3], model.level(n).context[part], own)
            if with_suffixes:
                suffixes = model.suffixes(n)[part]
                np.maximum.at(losses[n - 3], suffixes[suffixes >= 0], own[suffixes >= 0])
    losses = [np.full(len(model.words), np.inf, np.float32), *losses]
    keep = [loss >= (threshold or -np.inf) for loss in losses]
    if most is None or sum(map(np.count_nonzero, keep)) <= most:
        return keep
    ranked = np.concatenate(losses)
    cut = np.partition(ranked, -most)[-most]
    best = ranked > cut
    # Ties go to the lower orders, which keeps contexts ahead of their extensions.
    best[np.flatnonzero(ranked == cut)[: most - best.sum()]] = True
    return np.split(best, np.cumsum(model.counts)[:-1])


def _fits_kenlm(model: Model, keep: list[Array]) -> bool:
    needed = keep[-1]
    for n in range(model.order, 2, -1):
        longer = needed
        needed = keep[n - 2].copy()
        for part in slices(len(longer)):
            suffixes = model.suffixes(n)[part][longer[part]]
            needed[suffixes[suffixes >= 0]] = True
        listed = int(keep[n - 2].sum())
        if not kenlm_has_room(listed, int(needed.sum()) - listed):
            return False
    return True


def _subset(words: list[str], levels: list[Level], keep: list[Array]) -> Model:
    """The n-grams marked in `keep`, whose contexts must be marked too. `levels` is used up."""
    masks = list(takewhile(np.any, keep))
    kept = list[Level]()
    for n, mask in enumerate(masks, 1):
        level = replace(levels.pop(0))  # so that each column is freed once it is copied
        level.context = level.context[mask]
        level.word = level.word[mask]
        level.logp = level.logp[mask]
        level.backoff = level.backoff[mask] if n < len(masks) else np.zeros(len(level), np.float32)
        if n > 1:
            renumber(level.context, np.cumsum(masks[n - 2], dtype=np.int32) - 1)
        kept.append(level)
    return Model(words, kept)


def prune(model: Model, *, threshold: float | None = None, max_ngrams: int | None = None) -> Model:
    """Drop the n-grams that matter least; every word stays.

    An n-gram goes if its loss would raise perplexity by less than the fraction `threshold`, or
    if it is not among the best `max_ngrams` (unigrams included).
    """
    if threshold is None and max_ngrams is None:
        raise NgraftError("Give a threshold or a number of n-grams to prune to.")
    if threshold is not None and not 0 <= threshold < np.inf:
        raise NgraftError(f"The threshold {threshold} is not 0 or more. Try 1e-8.")
    if max_ngrams is not None and max_ngrams < len(model.words):
        raise NgraftError(
            f"Cannot prune to {max_ngrams} n-grams: the model has {len(model.words)} words, and "
            "pruning keeps them all. Allow at least that many."
        )
    histories = history_logp(model)[: model.order - 1]
    losses = [_losses(model, n, history) for n, history in enumerate(histories, 2)]
    del histories
    keep = _kept(model, losses, threshold, max_ngrams, with_suffixes=False)
    if not _fits_kenlm(model, keep):
        keep = _kept(model, losses, threshold, max_ngrams, with_suffixes=True)
    words = model.words
    levels = list(model.levels)
    del losses, model  # a caller that keeps no reference gets each level freed as it is copied
    return renormalise(_subset(words, levels, keep))


def restrict(model: Model, like: Model) -> Model:
    """Return the model with all its words, and those of its n-grams that `like` lists too."""
    numbers = like.ids(model.words)
    places = numbers  # of the level's n-grams in `like`
    keep = [np.ones(len(model.words), bool)]
    for n in range(2, min(model.order, like.order) + 1):
        places = like.find(n, places[model.level(n).context], numbers[model.level(n).word])
        keep.append(places >= 0)
    return renormalise(_subset(model.words, list(model.levels), keep))


def truncate(model: Model, order: int) -> Model:
    """The model without its levels above `order`."""
    if order >= model.order:
        return model
    everything = [np.ones(count, bool) for count in model.counts[:order]]
    return _subset(model.words, list(model.levels), everything)
