"""Cues of readable length, as SRT and WebVTT."""

import html
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, zip_longest
from typing import NamedTuple, Protocol

import regex

from ngraft.speech.decoding.transcript import Segment, joined
from ngraft.speech.decoding.words import Word
from ngraft.text.line_breaks import balanced, break_points, wrapped

LINE_COLUMNS = 42  # a Chinese, Japanese or Korean character takes two
MAX_SECONDS = 7.0
MIN_SECONDS = 1.0
MAX_PAUSE_SECONDS = 1.5
SHORTEST_SECONDS = 0.05  # where two speakers start at once
TRAILING_MARKS = ",.;:?!…，。？！、；："
OPENING = regex.compile(r"[\"'“‘«¿¡\p{Ps}]*$")
CLOSING = regex.compile(r"(?:(?![“‘«¿¡\p{Ps}]+\w)[^\w\s])*(?: [?!;:»]+(?!\S))*")


class TimedText(Protocol):
    """A word as a slice of a text, with its start and end."""

    @property
    def characters(self) -> tuple[int, int]: ...

    @property
    def times(self) -> tuple[float, float]: ...


class Cue(NamedTuple):
    start: float
    end: float
    text: str


def _lines(text: str) -> list[str]:
    return balanced(text, LINE_COLUMNS)


def word_cues(source: str, words: Sequence[TimedText]) -> Iterator[Cue]:
    """Split the words into cues that fit: at a pause or a punctuation mark, near the middle."""
    first = words[0].characters[0]
    opening = OPENING.search(source, max(first - 4, 0), first)
    closing = CLOSING.match(source, words[-1].characters[1])
    assert opening and closing
    breaks = {opening.start() + n for n in break_points(source[opening.start() : closing.end()])}
    pending = [(words, opening.start(), closing.end())]
    while pending:
        run, first, stop = pending.pop()
        text = " ".join(source[first:stop].split())
        start = run[0].times[0]
        end = run[-1].times[1]
        places = [n for n in range(1, len(run)) if run[n].characters != run[n - 1].characters]
        pauses = {n: run[n].times[0] - run[n - 1].times[1] for n in places}
        short = end - start <= MAX_SECONDS and max(pauses.values(), default=0) <= MAX_PAUSE_SECONDS
        if not places or (short and len(_lines(text)) <= 2):
            yield Cue(start, end, text)
            continue
        gaps = {n: range(run[n - 1].characters[1], run[n].characters[0] + 1) for n in places}
        merits = {}
        for n, gap in gaps.items():
            marks = 0.4 if source[gap.start : gap.stop - 1].strip() else 0.0
            if breaks.isdisjoint(gap):  # inside a word or a compound
                marks = -4
            merits[n] = min(pauses[n], 2) + marks - 3 * abs(n / len(run) - 0.5)
        cut = max(merits, key=merits.__getitem__)
        middle = max(breaks.intersection(gaps[cut]), default=run[cut].characters[0])
        pending += [(run[cut:], middle, stop), (run[:cut], first, middle)]


class _Written(NamedTuple):
    characters: tuple[int, int]
    times: tuple[float, float]


def _fitting(word: Word) -> list[Word]:
    """Cut a word that is longer than a line, such as an address, into parts that fit."""
    parts = wrapped(word.text, LINE_COLUMNS)
    return replace(word, text=" ".join(parts)).split() if len(parts) > 1 else [word]


def _located(source: str, words: Iterable[Word]) -> Iterator[_Written]:
    stop = 0
    for word in words:
        first = source.index(word.text, stop)
        stop = first + len(word.text)
        bare = word.text.rstrip(TRAILING_MARKS) if stop < len(source) else word.text
        yield _Written((first, first + len(bare or word.text)), (word.start, word.end))


def segment_cues(segment: Segment, is_prose: bool) -> Iterator[Cue]:
    words = [part for word in segment.words for part in _fitting(word)]
    source = joined(words, is_prose)
    return word_cues(source, list(_located(source, words)))


def text_cues(text: str, start: float, end: float) -> Iterator[Cue]:
    """The cues of a sentence without word times. Its words share its time by their lengths."""
    pace = (end - start) / len(text)
    words = [
        part
        for a, b in pairwise([0, *break_points(text), len(text)])
        for part in _fitting(Word(text[a:b].strip(), start + a * pace, start + b * pace, 1))
    ]
    return word_cues(text, list(_located(text, words)))


def in_order(cues: Iterable[Cue], duration: float) -> list[Cue]:
    """Return the cues such that they rise and never overlap, and brief ones last longer."""
    rising: list[Cue] = []
    for cue in sorted(cues, key=lambda cue: cue.start):
        earliest = rising[-1].start + SHORTEST_SECONDS if rising else 0
        rising.append(cue._replace(start=round(max(cue.start, earliest), 3)))
    shown = []
    for cue, following in zip_longest(rising, rising[1:]):
        limit = (
            following.start if following else max(duration, cue.end, cue.start + SHORTEST_SECONDS)
        )
        end = min(max(cue.end, cue.start + MIN_SECONDS), cue.start + MAX_SECONDS, limit)
        shown.append(cue._replace(end=end))
    return shown


def _clock(seconds: float, mark: str) -> str:
    whole, milliseconds = divmod(round(seconds * 1000), 1000)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}{mark}{milliseconds:03}"


def srt_lines(cues: Iterable[Cue]) -> Iterator[str]:
    for number, (start, end, text) in enumerate(cues, 1):
        # SRT has no escapes, and players take these for markup.
        plain = text.translate(str.maketrans("<>{}", "‹›()"))
        yield from (str(number), f"{_clock(start, ',')} --> {_clock(end, ',')}", *_lines(plain), "")


def vtt_lines(cues: Iterable[Cue]) -> Iterator[str]:
    yield from ("WEBVTT", "")
    for start, end, text in cues:
        lines = (html.escape(line, quote=False) for line in _lines(text))
        yield from (f"{_clock(start, '.')} --> {_clock(end, '.')}", *lines, "")
