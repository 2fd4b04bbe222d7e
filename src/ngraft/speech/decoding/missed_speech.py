"""A second try at speech that has got no words."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.audio.vad import Stretch, overlap
from ngraft.speech.fusion.neighbours import bare_word
from ngraft.speech.revision.draft import Unit, shifted

MIN_MISSED_SECONDS = 1.2
MIN_LONE_SECONDS = 0.3  # where a segment has no words at all
MARGIN_SECONDS = 0.2
SHORTEST_SPAN_SECONDS = 10
LONGEST_SPAN_SECONDS = 15
MAX_OVERLAP_WORDS = 4
RETRY_PEAK = 0.5


def _spans(segment: AudioSegment, gap: Stretch, enough: float) -> Iterator[Stretch]:
    """Yield the speech in a gap between words, in spans that are short enough to decode anew."""
    start, end = gap
    while end - start >= enough and overlap(segment.voiced, start, end) >= enough:
        first = max(segment.next_voice(start) - MARGIN_SECONDS, start)
        stop = end
        if end > first + LONGEST_SPAN_SECONDS:
            stop = segment.quietest(first + SHORTEST_SPAN_SECONDS, first + LONGEST_SPAN_SECONDS)
        last = max(until for since, until in segment.voiced if since < stop)
        yield first, min(last + MARGIN_SECONDS, stop)
        start = stop


def _bare(units: Sequence[Unit]) -> list[str]:
    return [bare_word(unit.text) for unit in units]


def _without_overlap(
    before: Sequence[Unit], units: list[Unit], after: Sequence[Unit]
) -> list[Unit]:
    """Leave out the words at either end that the neighbouring text has already."""
    ours = _bare(units)
    left = _bare(before[-MAX_OVERLAP_WORDS:])
    right = _bare(after[:MAX_OVERLAP_WORDS])
    sizes = range(1, min(MAX_OVERLAP_WORDS, len(ours)) + 1)
    first = max((n for n in sizes if ours[:n] == left[-n:]), default=0)
    last = max((n for n in sizes if ours[-n:] == right[:n]), default=0)
    return units[first : len(units) - last]


def missed_speech(
    segment: AudioSegment, units: Sequence[Unit], decode: Callable[[AudioSegment], list[Unit]]
) -> list[Unit]:
    """Decode each span that has a voice and no words, alone and at full volume."""
    enough = MIN_MISSED_SECONDS if units else MIN_LONE_SECONDS
    ends = [0.0, *(unit.end for unit in units)]
    starts = [*(unit.start for unit in units), segment.seconds]
    found: list[Unit] = []
    for place, gap in enumerate(zip(ends, starts, strict=True)):
        before = list(units[max(place - MAX_OVERLAP_WORDS, 0) : place])
        for start, end in _spans(segment, gap, enough):
            part = segment.part(start, end)
            gain = np.float32(RETRY_PEAK / (np.abs(part.samples).max() + 1e-6))
            own = decode(replace(part, samples=part.samples * gain))
            own = shifted(own, start)
            own = _without_overlap(before, own, units[place:])
            before += own
            found += own
    return found
