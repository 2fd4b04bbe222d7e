"""Networks of HMM states, and the Viterbi search that finding and aligning share."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ngraft.util.arrays import Array
from ngraft.util.jit import compiled

NEVER = -np.inf


class State(NamedTuple):
    """What a state emits, and its natural log weights to stay, to go on, and to skip one."""

    unit: Hashable
    stay: float = 0.0
    advance: float = 0.0
    skip: float = NEVER


class Step(NamedTuple):
    """An arc on a path, with the frames that it spans."""

    label: Any
    start: int  # frames
    end: int
    score: float  # without the arc's own weight


@compiled
def _viterbi(
    scores: Array, units: Array, moves: Array, arcs: Array, weights: Array, best: Array, back: Array
) -> None:
    """Fill in `best` and `back` (arc, start frame), per frame edge and node.

    An arc is (source, target, first state, stop); one without states takes no time.
    """
    held = np.full(len(units), NEVER, np.float32)
    since = np.zeros(len(units), np.int32)
    for edge in range(len(best)):
        for arc in range(len(arcs)):
            source = arcs[arc, 0]
            target = arcs[arc, 1]
            first = arcs[arc, 2]
            stop = arcs[arc, 3]
            if first == stop:
                leaving = best[edge, source] + weights[arc]
                began = edge
            elif edge == 0:
                continue
            else:
                for i in range(stop - 1, first - 1, -1):
                    score = held[i] + moves[i, 0]
                    origin = since[i]
                    if i == first:
                        if best[edge - 1, source] + weights[arc] > score:
                            score = best[edge - 1, source] + weights[arc]
                            origin = edge - 1
                    elif held[i - 1] + moves[i - 1, 1] > score:
                        score = held[i - 1] + moves[i - 1, 1]
                        origin = since[i - 1]
                    if i > first + 1 and held[i - 2] + moves[i - 2, 2] > score:
                        score = held[i - 2] + moves[i - 2, 2]
                        origin = since[i - 2]
                    held[i] = score + scores[edge - 1, units[i]]
                    since[i] = origin
                leaving = held[stop - 1] + moves[stop - 1, 1]
                began = since[stop - 1]
                if stop - first > 1 and held[stop - 2] + moves[stop - 2, 2] > leaving:
                    leaving = held[stop - 2] + moves[stop - 2, 2]
                    began = since[stop - 2]
            if leaving > best[edge, target]:
                best[edge, target] = leaving
                back[edge, target, 0] = arc
                back[edge, target, 1] = began


class Network:
    """Nodes joined by chains of states. Paths start at node 0."""

    def __init__(self, units: dict[Hashable, int] | None = None) -> None:
        """Start with node 0. Networks that share `units` can be searched on one score matrix."""
        self.units = {} if units is None else units
        self.nodes = 1
        self.states: list[State] = []
        self.arcs: list[tuple[int, int, int, int, float, Any]] = []

    def node(self) -> int:
        """Add a node, and return its number."""
        self.nodes += 1
        return self.nodes - 1

    def add(
        self,
        source: int,
        target: int,
        states: Sequence[State] = (),
        label: Any = None,
        weight: float = 0.0,
    ) -> None:
        """Add an arc that passes through the states.

        Arcs without states must be added in the order in which a path can take them.
        """
        first = len(self.states)
        self.states += states
        self.arcs.append((source, target, first, len(self.states), weight, label))
        for state in states:
            self.units.setdefault(state.unit, len(self.units))

    @cached_property
    def _arrays(self) -> tuple[Array, Array, Array, Array]:
        self.arcs.sort(key=lambda arc: arc[2] == arc[3])
        return (
            np.array([self.units[state.unit] for state in self.states], np.int32),
            np.array([state[1:] for state in self.states], np.float32).reshape(-1, 3),
            np.array([arc[:4] for arc in self.arcs], np.int32).reshape(-1, 4),
            np.array([arc[4] for arc in self.arcs], np.float32),
        )

    def search(self, scores: Array, starts: Array | None = None) -> "Trellis":
        """Run the Viterbi search over `scores`, a row per frame and a column per unit.

        `starts` weighs starting at each frame edge; by default paths start at the first.
        """
        best = np.full((len(scores) + 1, self.nodes), NEVER, np.float32)
        best[0, 0] = 0
        if starts is not None:
            best[:, 0] = starts
        back = np.full((*best.shape, 2), -1, np.int32)
        _viterbi(np.ascontiguousarray(scores, np.float32), *self._arrays, best, back)
        return Trellis(self, best, back)


@dataclass(frozen=True)
class Trellis:
    """The best scores and back-pointers of a Viterbi search."""

    network: Network
    best: Array  # per frame edge and node, the score of the best path that ends there
    back: Array

    def path(self, node: int, edge: int) -> list[Step]:
        """The arcs with states on the best path to a node. Empty if none reaches it."""
        steps = []
        while self.back[edge, node, 0] >= 0:
            arc, start = self.back[edge, node].tolist()
            source, *_, weight, label = self.network.arcs[arc]
            if start < edge:
                score = float(self.best[edge, node] - self.best[start, source]) - weight
                steps.append(Step(label, start, edge, score))
            node = source
            edge = start
        return steps[::-1]
