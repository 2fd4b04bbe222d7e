"""Aligning a hypothesis with its reference, with the costs and tie-breaks of NIST's sclite."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ngraft.errors import NgraftError
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled, compiled_bare

INSERTION, DELETION, SUBSTITUTION, OPTIONAL_DELETION = 3, 3, 4, 2
MAX_CELLS = 400_000_000
DIAGONAL, ACROSS, DOWN = range(3)


class AlignedPair(NamedTuple):
    """A step of an alignment. None stands for a word that is missing on that side."""

    reference: str | None
    hypothesis: str | None


@dataclass
class Reference:
    """A network of words, since a reference may offer alternatives. Node 0 is the start."""

    words: list[str | None] = field(default_factory=lambda: [None])  # None joins two branches
    sources: list[tuple[int, int]] = field(default_factory=lambda: [(0, 0)])
    optional: set[int] = field(default_factory=set)

    def extend(self, words: Sequence[str], after: int | None = None, optional: bool = False) -> int:
        """Add words in a row, after the last node or the one given; return the last of them."""
        node = len(self.words) - 1 if after is None else after
        for word in words:
            self.sources.append((node, node))
            node = len(self.words)
            self.words.append(word)
            if optional:
                self.optional.add(node)
        return node

    def choose(self, alternatives: Sequence[Sequence[str]]) -> None:
        """Add a choice between word sequences after the last node."""
        fork = len(self.words) - 1
        ends = [self.extend(words, fork) for words in alternatives]
        joined = ends[0]
        for end in ends[1:]:
            self.sources.append((joined, end))
            joined = len(self.words)
            self.words.append(None)

    @classmethod
    def of(cls, words: Sequence[str]) -> "Reference":
        reference = cls()
        reference.extend(words)
        return reference


@compiled
def _fill(
    words: Array, sources: Array, deletion: Array, rows: Array, heard: Array, moves: Array
) -> None:
    """Fill in `moves`, the cheapest last edit per reference node and hypothesis position.

    Node n's costs are kept in row `rows[n]`, which is used again once nothing needs them.
    """
    costs = np.zeros((rows.max() + 1, len(heard) + 1), np.int32)
    for j in range(len(heard) + 1):
        costs[rows[0], j] = j * INSERTION
        moves[0, j] = ACROSS
    for node in range(1, len(words)):
        here = costs[rows[node]]
        above = costs[rows[sources[node, 0]]]
        other = costs[rows[sources[node, 1]]]
        for j in range(len(heard) + 1):
            if words[node] < 0:
                here[j] = min(above[j], other[j])
                moves[node, j] = other[j] < above[j]
                continue
            cost = above[j] + deletion[node]
            move = DOWN
            if j:
                if here[j - 1] + INSERTION <= cost:
                    cost = here[j - 1] + INSERTION
                    move = ACROSS
                diagonal = above[j - 1] + (0 if heard[j - 1] == words[node] else SUBSTITUTION)
                if diagonal <= cost:
                    cost = diagonal
                    move = DIAGONAL
            here[j] = cost
            moves[node, j] = move


@compiled_bare
def _trace(words: Array, sources: Array, moves: Array, steps: Array) -> int:
    """Fill in `steps` from the end, and return the place of the first."""
    first = len(steps)
    node = len(words) - 1
    j = moves.shape[1] - 1
    while node or j:
        move = moves[node, j]
        if node and words[node] < 0:
            node = sources[node, move]
            continue
        first -= 1
        j -= move != DOWN
        steps[first, 0] = -1 if move == ACROSS else node
        steps[first, 1] = -1 if move == DOWN else j
        if move != ACROSS:
            node = sources[node, 0]
    return first


def _steps(words: Array, sources: Array, deletion: Array, heard: Array) -> Array:
    """Return the cheapest edits, as rows of a node and a place in the hypothesis; -1 is none."""
    if len(words) * len(heard) > MAX_CELLS:
        raise NgraftError(
            f"An utterance of {len(words):,} words is too long to score (the limit is 20,000). "
            "Split it into segments."
        )
    nodes = np.arange(len(words))
    rows = nodes % ((nodes - sources.T).max() + 1)
    moves = np.zeros((len(words), len(heard) + 1), np.int8)
    _fill(words, sources, deletion, rows, heard, moves)
    steps = np.empty((len(words) + len(heard), 2), np.int64)
    return steps[_trace(words, sources, moves, steps) :]


def count_character_edits(reference: str, hypothesis: str) -> tuple[int, int, int]:
    """Return the substitutions, deletions and insertions of the cheapest edits."""
    if reference == hypothesis:
        return 0, 0, 0
    said, heard = (np.array([*map(ord, t)], np.int64) for t in (f" {reference}", hypothesis))
    sources = np.maximum(np.arange(len(said)) - 1, 0).repeat(2).reshape(-1, 2)
    nodes, places = _steps(said, sources, np.full(len(said), DELETION), heard).T
    paired = (nodes >= 0) & (places >= 0)
    same = np.count_nonzero(said[nodes[paired]] == heard[places[paired]])
    pairs = np.count_nonzero(paired)
    return int(pairs - same), int(len(reference) - pairs), int(len(hypothesis) - pairs)


def align(reference: Reference, hypothesis: Sequence[str]) -> list[AlignedPair]:
    """The cheapest edits. An optional word that is left out counts as correct."""
    ids: dict[str | None, int] = {None: -1}
    words = np.array([ids.setdefault(word, len(ids)) for word in reference.words])
    hypothesis_ids = np.array([ids.setdefault(word, len(ids)) for word in hypothesis], np.int64)
    deletion = np.full(len(words), DELETION)
    deletion[list(reference.optional)] = OPTIONAL_DELETION
    steps = _steps(words, np.array(reference.sources), deletion, hypothesis_ids).tolist()
    said, heard = [*reference.words, None], [*hypothesis, None]
    return [
        AlignedPair(said[node], said[node] if j < 0 and node in reference.optional else heard[j])
        for node, j in steps
    ]
