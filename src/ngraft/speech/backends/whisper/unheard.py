"""Finding the speech that has got no words, and fitting in those that a second try gives it."""

from collections.abc import Iterator, Sequence

from ngraft.speech.audio.vad import Stretch, overlap
from ngraft.speech.audio.voice import Speech
from ngraft.speech.fusion.draft import Unit
from ngraft.speech.fusion.neighbours import letters_of

MIN_UNHEARD_SECONDS = 1.2
MIN_LONE_SECONDS = 0.3  # where a recording has no words at all
MARGIN_SECONDS = 0.2
SHORTEST_SPAN_SECONDS = 10
LONGEST_SPAN_SECONDS = 15
MAX_OVERLAP_WORDS = 4


def unheard_spans(speech: Speech, gap: Stretch, has_words: bool) -> Iterator[Stretch]:
    """Yield the speech in a gap between words, in spans that are short enough to decode anew."""
    start, end = gap
    enough = MIN_UNHEARD_SECONDS if has_words else MIN_LONE_SECONDS
    while overlap(speech.voiced, start, end) >= enough:
        first = max(speech.next_voice(start) - MARGIN_SECONDS, start)
        stop = end
        if end > first + LONGEST_SPAN_SECONDS:
            stop = speech.quietest(first + SHORTEST_SPAN_SECONDS, first + LONGEST_SPAN_SECONDS)
        last = max(until for since, until in speech.voiced if since < stop)
        yield first, min(last + MARGIN_SECONDS, stop)
        start = stop


def _bare(units: Sequence[Unit]) -> list[str]:
    return ["".join(filter(str.isalnum, letters_of(unit.text))) for unit in units]


def without_overlap(before: Sequence[Unit], units: list[Unit], after: Sequence[Unit]) -> list[Unit]:
    """Leave out the words at either end that the neighbouring text has already."""
    ours = _bare(units)
    left = _bare(before[-MAX_OVERLAP_WORDS:])
    right = _bare(after[:MAX_OVERLAP_WORDS])
    sizes = range(1, min(MAX_OVERLAP_WORDS, len(ours)) + 1)
    first = max((n for n in sizes if ours[:n] == left[-n:]), default=0)
    last = max((n for n in sizes if ours[-n:] == right[:n]), default=0)
    return units[first : len(units) - last]
