"""Linear interpolation of back-off models into one static model."""

from collections.abc import Sequence
from functools import partial, reduce

import numpy as np

from ngraft.errors import NgraftError
from ngraft.lm.backoff import renormalise
from ngraft.lm.model import Level, Model, log10, power10
from ngraft.lm.union import Member, union_of
from ngraft.text.casing import vocabulary_case
from ngraft.util.arrays import Array
from ngraft.util.threads import in_slices

MAX_EVIDENCE = 1.5  # per order; a hand-made or pruned model can have any back-off weight


class _Part:
    """One model's probabilities for the union's n-grams, level by level and slice by slice."""

    def __init__(self, member: Member, union: Model, weight: float, trust: float) -> None:
        self._member = member
        self._union = union
        self._weight = weight
        self._trust = trust
        self._probabilities = list[Array]()  # per level below the top
        self._evidence = np.zeros(1, np.float32)  # per history of the level that is under way

    def _listed(self, n: int, span: slice) -> tuple[Array, Level]:
        """The model's n-grams within a slice of the union's level, and their places in it."""
        if n > self._member.model.order:
            return np.empty(0, np.int32), Level.of_size(0)
        positions = self._member.positions[n - 1]
        within = slice(*positions.searchsorted(np.array([span.start, span.stop], np.int32)))
        return positions[within] - span.start, self._member.model.level(n).take(within)

    def begin(self, n: int, count_merging: bool) -> None:
        """Prepare for level n: make room for its probabilities, and weigh up its histories."""
        union = self._union
        if n < union.order:
            self._probabilities.append(np.empty(len(union.level(n)), np.float32))
        if n > 1 and count_merging:
            known = np.zeros(len(union.level(n - 1)), np.float32)
            places, listed = self._listed(n - 1, slice(0, len(known)))
            known[places] = _evidence_in(listed.backoff)
            if n > 2:
                known += np.append(self._evidence, np.float32(0))[union.suffixes(n - 1)]
            self._evidence = known

    def shares(self, histories: slice) -> Array:
        """The model's weight after each history, not yet normalised across the models."""
        known = self._evidence[histories] if len(self._evidence) > 1 else self._evidence
        return (self._weight * power10(known * self._trust)).astype(np.float32)

    def probabilities(self, n: int, span: slice, histories: slice, families: Array) -> Array:
        """p(word | history). `families` are the n-grams' places among `histories`."""
        union = self._union
        result = np.zeros(len(families), np.float32)
        if n > 1:
            backoff = np.ones(histories.stop - histories.start, np.float32)
            places, listed = self._listed(n - 1, histories)
            backoff[places] = power10(listed.backoff)
            suffixes = union.suffixes(n)[span]
            result = backoff.take(families) * self._probabilities[n - 2].take(suffixes)
            if len(gaps := np.flatnonzero(suffixes < 0)):
                rows = self._member.word_ids[union.rows(n, gaps + span.start)]
                result[gaps] = power10(self._member.model.score(rows))
        places, listed = self._listed(n, span)
        result[places] = power10(listed.logp)
        if n < union.order:
            self._probabilities[n - 1][span] = result
        return result


def _mix_slice(parts: list[_Part], n: int, level: Level, span: slice) -> None:
    contexts = level.context[span]
    histories = slice(contexts[0], contexts[-1] + 1)
    families = (contexts - contexts[0]).astype(int)
    shares = [part.shares(histories) for part in parts]
    total = np.zeros(len(contexts), np.float32)
    for part, share in zip(parts, shares, strict=True):
        probabilities = part.probabilities(n, span, histories, families)
        total += probabilities * share.take(families, mode="clip")
    total /= reduce(np.add, shares).take(families, mode="clip")
    level.logp[span] = log10(np.minimum(total, 1, out=total))


def _evidence_in(backoff: Array) -> Array:
    return np.clip(-backoff, 0, MAX_EVIDENCE)


def trust(number: int) -> float:
    """The factor on a model's evidence in count merging, by its place in the mixture.

    The first is the general model. It knows a history better than it knows the domain's use of it.
    """
    return 1.0 if number else 0.5


def evidence(model: Model, histories: Array) -> Array:
    """How well a model knows each history: minus the log of the mass that it leaves to unigrams.

    That mass falls as the history's count rises, so it stands in for the counts that count
    merging needs and an ARPA file lacks.
    """
    total = np.zeros(len(histories))
    for n in range(1, min(model.order, histories.shape[1] + 1)):
        found = model.locate(histories[:, -n:])
        total += np.where(found < 0, 0, _evidence_in(model.level(n).backoff[found]))
    return total


def check_same_case(models: Sequence[Model], names: Sequence[str] = ()) -> None:
    cases = [vocabulary_case(model.words) for model in models]
    names = names or [f"model {number + 1}" for number in range(len(models))]
    if "upper" in cases and "lower" in cases:
        raise NgraftError(
            f"{names[cases.index('upper')]} is in upper case and {names[cases.index('lower')]} in "
            "lower case, so they share no words. Train the new model on text in the other's "
            "case (`ngraft normalize --model`)."
        )


def check_weights(weights: Sequence[float], models: int) -> None:
    if len(weights) != models:
        raise NgraftError(f"{models} models but {len(weights)} weights. Give one for each.")
    if not all(weight >= 0 for weight in weights) or not abs(sum(weights) - 1) <= 0.011:
        raise NgraftError(f"The weights {list(weights)} must be 0 or more and add up to 1.")


def mix(models: Sequence[Model], weights: Sequence[float], *, count_merging: bool = False) -> Model:
    """Interpolate models of any order and vocabulary. A word that one lacks has p = 0 there.

    With `count_merging`, a model's weight grows after the histories that it knows well.
    """
    check_weights(weights, len(models))
    check_same_case(models)
    union, members = union_of(models)
    parts = [_Part(member, union, weights[i], trust(i)) for i, member in enumerate(members)]
    for n, level in enumerate(union.levels, 1):
        if n > 1:
            union.suffixes(n)  # once, before the threads want them
        for part in parts:
            part.begin(n, count_merging)
        in_slices(partial(_mix_slice, parts, n, level), len(level))
    del part, parts, members
    return renormalise(union)
