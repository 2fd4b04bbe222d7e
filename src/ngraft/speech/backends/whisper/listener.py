"""A window of audio as fusion's `Listener`."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

from ngraft.speech.backends.whisper.runtime import MAX_POSITIONS, Forced, Window
from ngraft.speech.backends.whisper.tokens import Tokens
from ngraft.speech.fusion.draft import Unit


@dataclass(frozen=True)
class WindowListener:
    """Scores text without the earlier text as a prompt, which would vouch for its own errors."""

    window: Window
    tokens: Tokens
    opening: Sequence[int]

    @property
    def room(self) -> int:
        return MAX_POSITIONS - len(self.opening) - 2  # for the special tokens around the text

    def units(self, text: str, segment: int) -> list[Unit]:
        return self.tokens.units(self.tokens.encode(text), segment)

    def force(self, units: Sequence[Unit], seconds: float = 0) -> Forced:
        return self.window.force(self.opening, [t for unit in units for t in unit.tokens], seconds)

    def logps(self, units: Sequence[Unit]) -> list[float]:
        logps = self.force(units).logps
        edges = [0, *accumulate(len(unit.tokens) for unit in units)]
        return [sum(logps[first:stop]) for first, stop in pairwise(edges)]
