"""The words of a decoder that writes no prose, as a draft for a glossary, and back."""

from collections.abc import Sequence

from ngraft.speech.decoding.words import Word
from ngraft.speech.fusion.draft import Unit


def units_of(words: Sequence[Word]) -> list[Unit]:
    return [Unit(f" {word.text}", (), start=word.start, end=word.end) for word in words]


def with_terms(words: Sequence[Word], revised: Sequence[Unit]) -> list[Word]:
    """Return the revised words. Each is as sure as the least sure one in whose time it lies."""
    written = []
    for unit in revised:
        old = (w.confidence for w in words if w.start < unit.end and unit.start < w.end)
        written += Word(unit.text.strip(), unit.start, unit.end, min(old, default=0)).split()
    return written
