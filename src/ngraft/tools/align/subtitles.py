"""The cues of an alignment."""

from ngraft.speech.output.subtitles import Cue, in_order, text_cues, word_cues
from ngraft.tools.align.result import Alignment


def cues(alignment: Alignment) -> list[Cue]:
    if alignment.words:
        exact = [cue for run in alignment.runs() for cue in word_cues(alignment.text, run)]
    else:
        exact = [cue for each in alignment.sentences for cue in text_cues(each.text, *each.times)]
    return in_order(exact, alignment.duration)
