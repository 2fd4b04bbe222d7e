"""A recogniser's text as a list of written words, and edits of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise
from typing import Protocol

from ngraft.speech.fusion.scoring import Evidence


@dataclass(frozen=True)
class Unit:
    """A written word with the space before it and its punctuation, and the tokens that write it."""

    text: str
    tokens: tuple[int, ...]
    segment: int = 0  # no edit joins words of two segments
    logp: float = 0.0  # the recogniser's
    start: float = 0.0  # seconds
    end: float = 0.0
    is_fixed: bool = False  # no edit may touch it
    is_term: bool = False  # a glossary has given it its written form


def in_place_of(old: Sequence[Unit], new: Sequence[Unit]) -> list[Unit]:
    """Return the new units, which share out the time of the old ones by their lengths."""
    edges = [0, *accumulate(len(unit.text) for unit in new)]
    times = [old[0].start + (old[-1].end - old[0].start) * edge / edges[-1] for edge in edges]
    return [
        replace(unit, start=start, end=end)
        for unit, (start, end) in zip(new, pairwise(times), strict=True)
    ]


@dataclass(frozen=True)
class Edit:
    """Another reading of the units from `start` to `stop`."""

    start: int
    stop: int
    text: str
    letters_changed: int
    distance: float  # their share of the longer spelling
    is_rival: bool  # the recogniser's own search has found it too
    evidence: Evidence  # what the models give it, less what they give the units


class Listener(Protocol):
    """What revising needs of a recogniser that has heard a stretch of audio."""

    @property
    def room(self) -> int:
        """The most tokens that it can score."""

    def units(self, text: str, segment: int) -> list[Unit]:
        """Split a text into units."""

    def logps(self, units: Sequence[Unit]) -> list[float]:
        """Return each unit's natural log probability, given the audio and the units before it."""
