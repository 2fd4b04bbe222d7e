"""A recogniser's text as a list of written words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise


@dataclass(frozen=True)
class Unit:
    """A written word with the space before it and its punctuation, and the tokens that write it."""

    text: str
    tokens: tuple[int, ...]
    section: int = 0  # between two of Whisper's time stamps; no edit joins words of two
    logp: float = 0.0  # the recogniser's
    start: float = 0.0  # seconds
    end: float = 0.0
    is_fixed: bool = False  # no edit may touch it
    is_term: bool = False  # a glossary has given it its written form
    posterior: float | None = None  # from a backend that has a better confidence than `logp`

    @property
    def confidence(self) -> float:
        by_tokens = math.exp(self.logp / max(len(self.tokens), 1))
        return min(by_tokens if self.posterior is None else self.posterior, 1.0)


def shifted(units: Sequence[Unit], seconds: float) -> list[Unit]:
    return [replace(u, start=seconds + u.start, end=seconds + u.end) for u in units]


def in_place_of(old: Sequence[Unit], new: Sequence[Unit]) -> list[Unit]:
    """Return the new units, which share out the time of the old ones by their lengths."""
    edges = [0, *accumulate(len(unit.text) for unit in new)]
    times = [old[0].start + (old[-1].end - old[0].start) * edge / edges[-1] for edge in edges]
    posterior = min((u.posterior for u in old if u.posterior is not None), default=None)
    return [
        replace(unit, start=start, end=end, posterior=posterior)
        for unit, (start, end) in zip(new, pairwise(times), strict=True)
    ]


def doubt(units: Sequence[Unit]) -> float:
    """Return the log of the probability that the recogniser leaves to all other readings."""
    return math.log(-math.expm1(min(sum(unit.logp for unit in units), -1e-4)))
