"""Beam search over Whisper's tokens, with or without a word model."""

import heapq
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ngraft.speech.decoding.fusion import Fusion, FusionState

if TYPE_CHECKING:
    from ngraft.speech.backends.whisper.tree import Node, Tree

BEAM_SIZE = 5
MAX_CHARACTERS_PER_SECOND = 30
SPARE_CHARACTERS = 15
MAX_REPEATS = 3
MAX_SHORT_REPEATS = 5
SHORT_TOKENS = 2
LONGEST_LOOP = 30
MONOTONY = 20  # tokens, of which a loop with variations has only a few kinds


@dataclass(frozen=True)
class Beam:
    node: "Node"
    tokens: tuple[int, ...] = ()
    score: float = 0.0
    acoustic: float = 0.0
    characters: int = 0
    state: FusionState | None = None

    @property
    def mean_score(self) -> float:
        return self.score / len(self.tokens)


def loops(tokens: tuple[int, ...]) -> bool:
    """Whether the tokens end by saying one thing more often than people do."""
    if len(tokens) >= MONOTONY and len(set(tokens[-MONOTONY:])) <= MONOTONY / 5:
        return True
    for period in range(1, min(len(tokens) // (MAX_REPEATS + 1), LONGEST_LOOP) + 1):
        times = 1 + (MAX_SHORT_REPEATS if period <= SHORT_TOKENS else MAX_REPEATS)
        if tokens[-1 - period] == tokens[-1] and tokens[-period * times :] == (
            tokens[-period:] * times
        ):
            return True
    return False


class BeamSearch:
    """As in `transformers`, finished paths compete by their mean score per token.

    By their sum, a long piece could lose to its own first words.
    """

    def __init__(
        self, tree: "Tree", fusion: Fusion | None, seconds: float, size: int = BEAM_SIZE
    ) -> None:
        self._tree = tree
        self._fusion = fusion
        self._size = size
        self._most_characters = MAX_CHARACTERS_PER_SECOND * seconds + SPARE_CHARACTERS
        self.running = [Beam(tree.root, state=fusion.start if fusion else None)]
        self.finished: list[Beam] = []
        self._cut_off: list[Beam] = []

    def _extensions(self) -> list[tuple[float, Beam, "Node", FusionState | None]]:
        model = self._tree.model
        found = []
        for path in self.running:
            for child in path.node.children:
                gain = 0.0
                state = None
                if self._fusion and path.state:
                    piece = b" " if child.token == model.end else model.pieces[child.token]
                    gain, state = self._fusion.advance(path.state, piece)
                found.append((path.score + child.logp + gain, path, child, state))
        return heapq.nlargest(3 * self._size, found, key=lambda extension: extension[0])

    def step(self) -> None:
        """The running paths' nodes must have their children."""
        model = self._tree.model
        running = list[Beam]()
        for rank, (score, path, child, state) in enumerate(self._extensions()):
            ends = child.token == model.end
            tokens = (*path.tokens, child.token)
            letters = 0 if ends else len(model.pieces[child.token].decode(errors="ignore")) or 1
            length = path.characters + letters
            longer = Beam(child, tokens, score, path.acoustic + child.logp, length, state)
            if ends:
                self.finished += [longer] * (rank < self._size)
            elif loops(tokens) or length > self._most_characters or len(tokens) >= self._tree.room:
                self._cut_off.append(longer)
            elif len(running) < self._size:
                running.append(longer)
        self.finished.sort(key=lambda path: -path.mean_score)
        full = running and len(self.finished) >= self._size
        done = full and running[0].mean_score <= self.finished[0].mean_score
        self.running = [] if done else running

    def best(self) -> list[Beam]:
        while self.running:
            self._tree.expand([path.node for path in self.running])
            self.step()
        return self.finished[: self._size] or [max(self._cut_off, key=lambda path: path.score)]
