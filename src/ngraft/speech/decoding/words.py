"""What a decoder hears: words with their times, and hypotheses."""

import logging
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import accumulate, groupby, pairwise

from ngraft.util.arrays import Array

log = logging.getLogger(__name__)
TURN_PAUSE_SECONDS = 0.7
ONE_REMARK_SECONDS = 3  # equal remarks that lie this near become one


@dataclass(frozen=True)
class Word:
    text: str
    start: float  # seconds
    end: float
    confidence: float  # from 0 to 1

    def shifted(self, seconds: float) -> "Word":
        return replace(self, start=round(self.start + seconds, 3), end=round(self.end + seconds, 3))

    def split(self) -> list["Word"]:
        """Split a term such as "New York" at its spaces, sharing out its time by length."""
        parts = self.text.split()
        edges = [0, *accumulate(map(len, parts))]
        pace = (self.end - self.start) / max(edges[-1], 1)
        times = [round(self.start + pace * edge, 3) for edge in edges]
        return [
            Word(part, start, end, self.confidence)
            for part, (start, end) in zip(parts, pairwise(times), strict=True)
        ]


@dataclass(frozen=True)
class FrameResult:
    """All that a decoder made of a stretch of audio."""

    features: Array  # a row per frame, which `Acoustics.scores` takes
    words: list[Word]
    alternatives: list[Word]  # with the words themselves, in order of their start


@dataclass(frozen=True)
class Remark:
    """A warning about a stretch of the audio."""

    start: float
    end: float
    text: str

    def __str__(self) -> str:
        return f"from {self.start:.1f} to {self.end:.1f} s {self.text}."


@dataclass(frozen=True)
class Hypothesis:
    words: list[Word]
    acoustic: float  # in nats, without the language model
    language: str | None = None  # if the decoder has detected or checked it
    remarks: list[Remark] = field(default_factory=list)
    channel: int = 0


def in_turns(pieces: Iterable[tuple[int, list[Word]]]) -> list[Word]:
    """Return the words of each channel's pieces, with the speakers' turns in order."""
    turns: list[list[Word]] = []
    for _, own in groupby(pieces, lambda piece: piece[0]):
        turns.append([])
        for word in (word for _, words in own for word in words):
            if turns[-1] and word.start - turns[-1][-1].end > TURN_PAUSE_SECONDS:
                turns.append([])
            turns[-1].append(word)
    return [word for turn in sorted(filter(None, turns), key=lambda t: t[0].start) for word in turn]


def _merged(remarks: Iterable[Remark]) -> list[Remark]:
    merged: list[Remark] = []
    for remark in sorted(remarks, key=lambda remark: (remark.text, remark.start)):
        last = merged[-1] if merged else None
        if last and last.text == remark.text and remark.start - last.end < ONE_REMARK_SECONDS:
            merged[-1] = replace(last, end=max(last.end, remark.end))
        else:
            merged.append(remark)
    return sorted(merged, key=lambda remark: remark.start)


def joined_segments(parts: Sequence[Hypothesis]) -> Hypothesis:
    """Join the hypotheses of a clip's segments."""
    languages = Counter(part.language for part in parts if part.language for _ in part.words)
    return Hypothesis(
        in_turns((part.channel, part.words) for part in parts),
        sum(part.acoustic for part in parts),
        max(languages, key=languages.__getitem__, default=None),
        _merged(remark for part in parts for remark in part.remarks),
    )


def report_remarks(heard: Hypothesis, source: str) -> None:
    for remark in heard.remarks:
        log.warning(f"{source}: {remark}")


def distinct(hypotheses: Iterable[Hypothesis], most: int) -> list[Hypothesis]:
    """Return the first hypotheses that differ in their words."""
    found: dict[tuple[str, ...], Hypothesis] = {}
    for hypothesis in hypotheses:
        found.setdefault(tuple(word.text for word in hypothesis.words), hypothesis)
        if len(found) == most:
            break
    return list(found.values())
