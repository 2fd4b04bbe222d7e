"""The n-grams that any of several models has, and where each model's stand among them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ngraft.lm.model import Level, Model
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled_bare
from ngraft.util.threads import for_each

Ngrams = tuple[Array, Array]  # contexts and words; or, for each, a table of new numbers
END = np.iinfo(np.int64).max


@dataclass
class Member:
    """One of the models in a union, and where its words and n-grams stand in the union."""

    model: Model
    word_ids: Array  # the model's id of each word of the union
    positions: list[Array]  # per level: where the model's n-grams stand in the union

    def next_level(self) -> tuple[Ngrams, Ngrams]:
        """The n-grams of the first level without positions, and the tables that renumber them.

        The tables give the union's numbers for the model's contexts and words.
        """
        level = self.model.levels[len(self.positions)]
        return (level.context, level.word), (self.positions[-1], self.positions[0])


@compiled_bare
def _merge(known: Ngrams, own: Ngrams, numbers: Ngrams, out: Ngrams) -> int:
    """Merge the renumbered `own` n-grams with the `known` ones into `out`; return the size."""
    i = j = size = 0
    while i < len(known[0]) or j < len(own[0]):
        first = second = END
        if i < len(known[0]):
            first = np.int64(known[0][i]) << 32 | known[1][i]
        if j < len(own[0]):
            second = np.int64(numbers[0][own[0][j]]) << 32 | numbers[1][own[1][j]]
        key = min(first, second)
        out[0][size] = key >> 32
        out[1][size] = key & 0xFFFFFFFF
        i = i + (first == key)
        j = j + (second == key)
        size = size + 1
    return size


@compiled_bare
def _place(union: Ngrams, own: Ngrams, numbers: Ngrams, positions: Array) -> None:
    """Fill in the position in the union of each of a model's n-grams."""
    j = 0
    for i in range(len(union[0])):
        if j == len(positions):
            break
        positions[j] = i
        j += (union[0][i] == numbers[0][own[0][j]]) & (union[1][i] == numbers[1][own[1][j]])


def _next_level(members: list[Member]) -> Level:
    merged = np.empty(0, np.int32), np.empty(0, np.int32)
    for ngrams, numbers in sorted(
        map(Member.next_level, members), key=lambda pair: len(pair[0][0])
    ):
        room = len(merged[0]) + len(ngrams[0])
        out = np.empty(room, np.int32), np.empty(room, np.int32)
        size = _merge(merged, ngrams, numbers, out)
        merged = out[0][:size], out[1][:size]

    def place(member: Member) -> None:
        ngrams, numbers = member.next_level()
        member.positions.append(np.empty(len(ngrams[0]), np.int32))
        _place(merged, ngrams, numbers, member.positions[-1])

    for_each(place, members)
    return Level(*merged, np.zeros(size, np.float32), np.zeros(size, np.float32))


def union_of(models: Sequence[Model]) -> tuple[Model, list[Member]]:
    """A model with the n-grams of all the models, and each model as a member of it.

    Its probabilities are still to be filled in.
    """
    words = sorted(dict.fromkeys(word for model in models for word in model.words))
    union = Model(words, [Level.from_keys(np.arange(len(words), dtype=np.int64))])
    members = []
    for model in models:
        positions = union.ids(model.words)
        word_ids = np.full(len(words), -1, np.int32)
        word_ids[positions] = np.arange(len(positions))
        members.append(Member(model, word_ids, [positions]))
    for n in range(2, max(model.order for model in models) + 1):
        union.levels.append(_next_level([member for member in members if member.model.order >= n]))
    return union, members
