"""Cues of readable length, as SRT and WebVTT."""

import html
import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ngraft.tools.align.result import Alignment, Span

LINE_LETTERS = 42
MAX_SECONDS = 7.0
MIN_SECONDS = 1.0
MAX_PAUSE_SECONDS = 1.5
OPENING = re.compile(r"[\"'“‘„«(\[¿¡]*$")
CLOSING = re.compile(r"[^\w\s]*")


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


def _text(source: str, words: Sequence[Span]) -> str:
    """The words as printed, with the punctuation that clings to them."""
    first = words[0].characters[0]
    stop = words[-1].characters[1]
    opening = OPENING.search(source[max(first - 4, 0) : first])
    closing = CLOSING.match(source, stop)
    assert opening and closing
    return " ".join((opening[0] + source[first:stop] + closing[0]).split())


def _word_cues(source: str, words: Sequence[Span]) -> Iterator[Cue]:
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


def _sentence_cues(sentence: Span) -> Iterator[Cue]:
    """The cues of a sentence without word times. Its parts share its time by their lengths."""
    start, end = sentence.times
    text = sentence.text
    count = max(
        math.ceil(len(text) / (2 * LINE_LETTERS - 8)), math.ceil((end - start) / MAX_SECONDS)
    )
    parts = textwrap.wrap(text, min(len(text) // count + 8, 2 * LINE_LETTERS - 8))
    pace = (end - start) / sum(map(len, parts))
    for part in parts:
        part_end = start + pace * len(part)
        yield Cue(start, part_end, part)
        start = part_end


def cues(alignment: Alignment) -> list[Cue]:
    """The alignment's cues. A brief one is lengthened as far as the next one allows."""
    if alignment.words:
        exact = [cue for run in alignment.runs() for cue in _word_cues(alignment.text, run)]
    else:
        exact = [cue for sentence in alignment.sentences for cue in _sentence_cues(sentence)]
    limits = [*(cue.start for cue in exact[1:]), alignment.duration]
    return [
        cue._replace(end=max(cue.end, min(cue.start + MIN_SECONDS, limit)))
        for cue, limit in zip(exact, limits, strict=True)
    ]


def _clock(seconds: float, mark: str) -> str:
    whole, milliseconds = divmod(round(seconds * 1000), 1000)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}:{whole % 60:02}{mark}{milliseconds:03}"


def srt_lines(alignment: Alignment) -> Iterator[str]:
    for number, (start, end, text) in enumerate(cues(alignment), 1):
        # SRT has no escapes, and players take these for markup.
        plain = text.translate(str.maketrans("<>{}", "‹›()"))
        yield from (str(number), f"{_clock(start, ',')} --> {_clock(end, ',')}", *_lines(plain), "")


def vtt_lines(alignment: Alignment) -> Iterator[str]:
    yield from ("WEBVTT", "")
    for start, end, text in cues(alignment):
        lines = (html.escape(line, quote=False) for line in _lines(text))
        yield from (f"{_clock(start, '.')} --> {_clock(end, '.')}", *lines, "")
