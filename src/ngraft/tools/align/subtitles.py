"""The cues of an alignment."""

import math
import textwrap
from collections.abc import Iterator

from ngraft.speech.output.subtitles import LINE_LETTERS, MAX_SECONDS, Cue, in_order, word_cues
from ngraft.tools.align.result import Alignment, Span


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
    if alignment.words:
        exact = [cue for run in alignment.runs() for cue in word_cues(alignment.text, run)]
    else:
        exact = [cue for sentence in alignment.sentences for cue in _sentence_cues(sentence)]
    return in_order(exact, alignment.duration)
