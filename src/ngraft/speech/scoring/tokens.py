"""What a search needs in order to add a score to each token that it tries."""

from collections.abc import Hashable
from typing import Any, Protocol


class TokenScorer(Protocol):
    """Scores a text piece by piece, in nats. The total does not depend on where it is cut."""

    @property
    def start(self) -> Hashable:
        """The state before any text."""

    def advance(self, state: Any, piece: bytes) -> tuple[float, Hashable]:
        """Return what more text adds to the score, and the next state. A space starts a word."""

    def finish(self, state: Any) -> float:
        """Return what the end of the text adds."""


class ScorerSum:
    def __init__(self, *scorers: TokenScorer) -> None:
        self._scorers = scorers
        self.start = tuple(scorer.start for scorer in scorers)

    def advance(self, state: tuple[Hashable, ...], piece: bytes) -> tuple[float, Hashable]:
        total = 0.0
        after = []
        for scorer, own in zip(self._scorers, state, strict=True):
            gain, own = scorer.advance(own, piece)
            total += gain
            after.append(own)
        return total, tuple(after)

    def finish(self, state: tuple[Hashable, ...]) -> float:
        return sum(scorer.finish(own) for scorer, own in zip(self._scorers, state, strict=True))
