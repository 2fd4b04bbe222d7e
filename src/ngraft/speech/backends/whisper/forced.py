"""Whisper's probabilities and times for a text that it is made to write."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

from ngraft.speech.backends.whisper.runtime import MAX_POSITIONS, Forced, Window
from ngraft.speech.backends.whisper.tokens import Tokens
from ngraft.speech.revision.draft import Unit
from ngraft.speech.revision.forced import ForcedScorer

CLOSING_MARKS = tuple(",.?!，。？！")


def _token_spans(units: Sequence[Unit]) -> list[tuple[int, int]]:
    return list(pairwise(accumulate((len(unit.tokens) for unit in units), initial=0)))


class WindowScorer(ForcedScorer):
    """Scores text without a prompt, which would vouch for its own errors."""

    def __init__(self, window: Window, tokens: Tokens, opening: Sequence[int]) -> None:
        self._window = window
        self._tokens = tokens
        self._opening = opening
        self.room = MAX_POSITIONS - len(opening) - 2  # for the special tokens around the text

    def units(self, text: str, section: int) -> list[Unit]:
        return self._tokens.units(self._tokens.encode(text), section)

    def force(self, units: Sequence[Unit], seconds: float = 0) -> Forced:
        text = [token for unit in units for token in unit.tokens]
        return self._window.force(self._opening, text, seconds)

    def logps(self, units: Sequence[Unit]) -> list[float]:
        logps = self.force(units).logps
        return [sum(logps[first:stop]) for first, stop in _token_spans(units)]


def timed_units(units: Sequence[Unit], forced: Forced) -> list[Unit]:
    """Return the units with their probabilities and their times."""
    timed = []
    for unit, (first, stop) in zip(units, _token_spans(units), strict=True):
        # A mark that ends a word is a token of its own, and takes the pause.
        has_mark = stop - first > 1 and unit.text.endswith(CLOSING_MARKS)
        last = stop - 1 if has_mark and forced.starts[stop - 1] > forced.starts[first] else stop
        logp = sum(forced.logps[first:stop])
        timed.append(replace(unit, logp=logp, start=forced.starts[first], end=forced.starts[last]))
    return timed
