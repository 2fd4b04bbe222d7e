"""Stolcke, "Entropy-based Pruning of Backoff Language Models"."""

import numpy as np

from ngraft.compiled import Array
from ngraft.errors import NgraftError
from ngraft.lm.assemble import kenlm_has_room
from ngraft.lm.backoff import renormalise, unlisted_mass
from ngraft.lm.model import BOS, EOS, Model, power10
from ngraft.parallel import in_slices


def history_logp(model: Model) -> list[Array]:
    """Per level below the top, the joint log probability of each n-gram's words."""
    joint = [model.level(1).logp.copy()]
    joint[0][model.index[BOS]] = joint[0][model.index[EOS]]  # as many sentences start as end
    for level in model.levels[1:-1]:
        joint.append(joint[-1][level.context] + level.logp)
    return joint


def _losses(model: Model, n: int, history: Array) -> Array:
    """By what fraction perplexity would rise without each n-gram of level n."""
    level, lower_logp = model.level(n), model.lower_logp(n)
    left, left_below = unlisted_mass(model, n, level.logp), unlisted_mass(model, n, lower_logp)
    old_backoff, losses = model.level(n - 1).backoff, np.empty(len(level), np.float32)

    def fill(part: slice) -> None:
        context, logp, lower = level.context[part], level.logp[part], lower_logp[part]
        p, unlisted = power10(logp), np.maximum(left[context], 0)
        backoff = np.log10((unlisted + p) / (np.maximum(left_below[context], 0) + power10(lower)))
        change = p * (backoff + lower - logp) + unlisted * (backoff - old_backoff[context])
        losses[part] = np.expm1(np.minimum(-np.log(10) * power10(history[context]) * change, 50))

    in_slices(fill, len(level))
    return losses


def _kept(
    model: Model,
    losses: list[Array],
    threshold: float | None,
    most: int | None,
    with_suffixes: bool,
) -> list[Array]:
    for n in range(model.order, 2, -1):  # a context stays as long as anything that extends it
        np.maximum.at(losses[n - 3], model.level(n).context, losses[n - 2])
        if with_suffixes:
            listed = model.suffixes(n) >= 0
            np.maximum.at(losses[n - 3], model.suffixes(n)[listed], losses[n - 2][listed])
    ranked = np.concatenate([np.full(len(model.words), np.inf, np.float32), *losses])
    keep = ranked >= (threshold or -np.inf)
    if most is not None and keep.sum() > most:
        cut = np.partition(ranked, -most)[-most]
        keep = ranked > cut
        # Ties go to the lower orders, which keeps contexts ahead of their extensions.
        keep[np.flatnonzero(ranked == cut)[: most - keep.sum()]] = True
    return np.split(keep, np.cumsum(model.counts)[:-1])


def _fits_kenlm(model: Model, keep: list[Array]) -> bool:
    needed = keep[-1]
    for n in range(model.order, 2, -1):
        suffixes, needed = model.suffixes(n)[needed], keep[n - 2].copy()
        needed[suffixes[suffixes >= 0]] = True
        listed = int(keep[n - 2].sum())
        if not kenlm_has_room(listed, int(needed.sum()) - listed):
            return False
    return True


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
    histories = history_logp(model)
    losses = [_losses(model, n, histories[n - 2]) for n in range(2, model.order + 1)]
    keep = _kept(model, losses, threshold, max_ngrams, with_suffixes=False)
    if not _fits_kenlm(model, keep):
        keep = _kept(model, losses, threshold, max_ngrams, with_suffixes=True)
    del histories, losses
    return renormalise(model.subset(keep))


def truncate(model: Model, order: int) -> Model:
    """The model without its levels above `order`."""
    if order >= model.order:
        return model
    return model.subset([np.ones(count, bool) for count in model.counts[:order]])
