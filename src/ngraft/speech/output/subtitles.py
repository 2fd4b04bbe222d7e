"""Cues of readable length, as SRT and WebVTT."""

import html
import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple, Protocol

from ngraft.speech.decoding.transcript import Segment, joined
from ngraft.speech.decoding.words import Word

LINE_LETTERS = 42
MAX_SECONDS = 7.0
MIN_SECONDS = 1.0
MAX_PAUSE_SECONDS = 1.5
SHORTEST_SECONDS = 0.05  # where two speakers start at once
TRAILING_MARKS = ",.;:?!…，。？！、"
OPENING = re.compile(r"[\"'“‘„«(\[¿¡]*$")
CLOSING = re.compile(r"[^\w\s]*")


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
    """Wrap a cue's text into lines that are as even as they can be."""
    narrowest = len(text) if len(text) <= LINE_LETTERS else len(text) // 2
    for width in range(narrowest, LINE_LETTERS):
        if len(lines := textwrap.wrap(text, width, break_on_hyphens=False)) <= 2:
            return lines
    return textwrap.wrap(text, LINE_LETTERS, break_on_hyphens=False)


def _text(source: str, words: Sequence[TimedText]) -> str:
    """The words as printed, with the punctuation that clings to them."""
    first = words[0].characters[0]
    stop = words[-1].characters[1]
    opening = OPENING.search(source[max(first - 4, 0) : first])
    closing = CLOSING.match(source, stop)
    assert opening and closing
    return " ".join((opening[0] + source[first:stop] + closing[0]).split())


def word_cues(source: str, words: Sequence[TimedText]) -> Iterator[Cue]:
    """Split the words into cues that fit: at a pause or a punctuation mark, near the middle."""
    pending = [words]
    while pending:
        run = pending.pop()
        start = run[0].times[0]
        end = run[-1].times[1]
        places = [n for n in range(1, len(run)) if run[n].characters != run[n - 1].characters]
        pauses = {n: run[n].times[0] - run[n - 1].times[1] for n in places}
        short = end - start <= MAX_SECONDS and max(pauses.values(), default=0) <= MAX_PAUSE_SECONDS
        if not places or (short and len(_lines(_text(source, run))) <= 2):
            yield Cue(start, end, _text(source, run))
            continue
        merits = {}
        for n in places:
            between = source[run[n - 1].characters[1] : run[n].characters[0]]
            marks = 0.4 if between.strip() else 0.0
            if between == "-":  # inside a compound
                marks -= 1
            merits[n] = min(pauses[n], 2) + marks - 3 * abs(n / len(run) - 0.5)
        cut = max(merits, key=merits.__getitem__)
        pending += [run[cut:], run[:cut]]


class _Written(NamedTuple):
    characters: tuple[int, int]
    times: tuple[float, float]


def _fitting(word: Word) -> list[Word]:
    """Cut a word that is longer than a line, such as an address, into parts that fit."""
    parts = textwrap.wrap(word.text, LINE_LETTERS)
    return replace(word, text=" ".join(parts)).split() if len(parts) > 1 else [word]


def segment_cues(segment: Segment, is_prose: bool) -> Iterator[Cue]:
    words = [part for word in segment.words for part in _fitting(word)]
    source = joined(words, is_prose)
    written = []
    stop = 0
    for word in words:
        first = source.index(word.text, stop)
        stop = first + len(word.text)
        bare = word.text.rstrip(TRAILING_MARKS) or word.text
        written.append(_Written((first, first + len(bare)), (word.start, word.end)))
    return word_cues(source, written)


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
