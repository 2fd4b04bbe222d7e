"""Linear interpolation of back-off models into one static model."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ngraft.compiled import Array
from ngraft.errors import NgraftError
from ngraft.lm.backoff import renormalise
from ngraft.lm.model import Level, Model, log10, pack, power10
from ngraft.parallel import in_slices, ordered_map
from ngraft.text.casing import vocabulary_case

MAX_EVIDENCE = 1.5  # per order; a hand-made or pruned model can have any back-off weight


@dataclass
class _Part:
    """One model, seen from the n-grams of the union."""

    model: Model
    word_ids: Array  # the model's id of each word of the union
    positions: list[Array]  # per level: where the model's n-grams stand in the union

    def next_keys(self) -> Array:
        """The first level that has no positions yet, in the union's numbers."""
        level = self.model.levels[len(self.positions)]
        return pack(self.positions[-1][level.context], self.positions[0][level.word])

    def probabilities(self, union: Model, n: int, lower: Array) -> Array:
        """p(word | history) for level n of the union, given the same for the level below."""
        level = union.level(n)
        result = np.zeros(len(level), np.float32)
        if n > 1:
            backoff = np.ones(len(lower), np.float32)
            if n <= self.model.order:
                _scatter_powers(self.model.level(n - 1).backoff, self.positions[n - 2], backoff)
            suffixes = union.suffixes(n)

            def back_off(part: slice) -> None:
                result[part] = backoff[level.context[part]] * lower[suffixes[part]]

            in_slices(back_off, len(level))
            gaps = np.flatnonzero(suffixes < 0)
            result[gaps] = power10(self.model.score(self.word_ids[union.rows(n, gaps)]))
        if n <= self.model.order:
            _scatter_powers(self.model.level(n).logp, self.positions[n - 1], result)
        return result

    def evidence(self, union: Model, n: int, shorter: Array) -> Array:
        """`evidence` for each n-gram of the union as a history, given that of the level below."""
        own = np.zeros(len(union.level(n)), np.float32)
        if n <= self.model.order:
            own[self.positions[n - 1]] = _evidence_in(self.model.level(n).backoff)
        if n == 1:
            return own
        suffixes = union.suffixes(n)
        own += np.where(suffixes < 0, 0, shorter[suffixes])
        return own


def _scatter_powers(logarithms: Array, positions: Array, out: Array) -> None:
    in_slices(lambda part: out.put(positions[part], power10(logarithms[part])), len(positions))


def _evidence_in(backoff: Array) -> Array:
    return np.clip(-backoff, 0, MAX_EVIDENCE)


def trust(number: int) -> float:
    """The first model is the general one. It knows a history better than the domain's use of it."""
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


def _union(models: Sequence[Model]) -> tuple[Model, list[_Part]]:
    words = sorted(set().union(*(model.words for model in models)))
    union = Model(words, [Level.from_keys(np.arange(len(words), dtype=np.int64))])
    parts = [_Part(model, model.ids(words), [union.ids(model.words)]) for model in models]
    for n in range(2, max(model.order for model in models) + 1):
        members = [part for part in parts if part.model.order >= n]
        keys = list(ordered_map(_Part.next_keys, members))
        merged = np.concatenate(keys)
        merged.sort(kind="stable")  # merges the sorted runs in linear time
        merged = merged[np.concatenate([[True], merged[1:] != merged[:-1]])]
        for part, places in zip(members, ordered_map(merged.searchsorted, keys), strict=True):
            part.positions.append(places.astype(np.int32))
        union.levels.append(Level.from_keys(merged))
    return union, parts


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
    union, parts = _union(models)
    lower = [np.empty(0)] * len(parts)
    known: list[Array] = [np.zeros(1, np.float32)] * len(parts)
    for n, level in enumerate(union.levels, 1):
        total, shares = np.zeros(len(level), np.float32), np.zeros(len(known[0]), np.float32)
        for number, (part, weight) in enumerate(zip(parts, weights, strict=True)):
            probabilities = part.probabilities(union, n, lower[number])
            share = (weight * power10(known[number] * trust(number))).astype(np.float32)
            total += probabilities * (share if len(share) == 1 else share[level.context])
            shares += share
            if n < union.order:
                lower[number] = probabilities
                if count_merging:
                    known[number] = part.evidence(union, n, known[number])
        total /= shares if len(shares) == 1 else shares[level.context]
        level.logp = log10(np.minimum(total, 1, out=total))
    del parts, lower, known
    return renormalise(union)
