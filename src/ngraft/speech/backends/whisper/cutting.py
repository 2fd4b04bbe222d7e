"""Choosing where a window ends and the next one starts."""

from collections.abc import Sequence

from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.revision.draft import Unit
from ngraft.speech.scoring.words import ends_sentence

EDGE_SECONDS = 1.0  # Whisper guesses at the words this near to a window's end
MIN_STEP_SECONDS = 1.0
LAST_SECONDS = 6.0  # in which a window without words is cut
# How many seconds earlier a window may end, for a better place.
WORTH_OF_SENTENCE_END = 10.0
WORTH_OF_COMMA = 3.0
WORTH_PER_PAUSE_SECOND = 6.0
MAX_PAUSE_SECONDS = 1.0
TRUE_PAUSE_SECONDS = 0.3
TRAILING_SECONDS = 0.15  # for which the voice detector goes on after a word
REACH_SECONDS = 0.05  # into the words on either side


def _worth(unit: Unit, pause: float, text_goes_on: bool) -> float:
    worth = unit.end + WORTH_PER_PAUSE_SECOND * pause
    if not text_goes_on and pause <= TRUE_PAUSE_SECONDS:
        return worth  # any mark only says that Whisper ran out of audio
    if ends_sentence(unit.text):
        return worth + WORTH_OF_SENTENCE_END
    return worth + WORTH_OF_COMMA if unit.text.endswith((",", "，")) else worth


def choose_cut(units: Sequence[Unit], speech: AudioSegment, end: float) -> tuple[int, float]:
    """Return how many words of an unfinished window to keep, and where the next one starts.

    The words after the cut show that it is a true one, and are heard again.
    """
    places = []
    for count, unit in enumerate(units, 1):
        if MIN_STEP_SECONDS <= unit.end <= end - EDGE_SECONDS:
            goes_on = count < len(units)
            after = (
                units[count].start if goes_on else speech.next_voice(unit.end + TRAILING_SECONDS)
            )
            pause = min(after - unit.end, MAX_PAUSE_SECONDS)
            places.append((_worth(unit, pause, goes_on), count, pause))
    if not places:
        first = max(end - LAST_SECONDS, MIN_STEP_SECONDS, *(unit.end for unit in units))
        return len(units), speech.quietest(first, end)
    _, count, pause = max(places)
    last = units[count - 1].end
    return count, speech.quietest(last - REACH_SECONDS, last + pause + REACH_SECONDS)
