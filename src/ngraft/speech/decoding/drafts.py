"""What a backend makes of a segment, before the steps that all decoders share."""

from collections.abc import Sequence
from dataclasses import dataclass

from ngraft.speech.decoding.words import Word
from ngraft.speech.revision.draft import Unit
from ngraft.speech.revision.forced import ForcedScorer


@dataclass(frozen=True)
class Draft:
    units: list[Unit]  # timed in the segment
    language: str
    scorer: ForcedScorer | None = None  # without one, only words that sound just like a term change
    rivals: Sequence[Sequence[Unit]] = ()  # the search's other hypotheses
    acoustic: float | None = None  # in nats; by default the sum of the revised units'
    warning: str | None = None  # about the whole segment
    until: float | None = None  # where it ends, if the backend takes a segment window by window
    context: str = ""  # for the next window. It is not revised, so fusion has no say in that search
    mean_logp: float = 0.0  # per token, to compare a second try with


def units_of(words: Sequence[Word]) -> list[Unit]:
    """Return the words of a backend that writes no prose."""
    return [Unit(f" {w.text}", (), start=w.start, end=w.end, posterior=w.confidence) for w in words]
