"""Giving words their times, from those of Whisper's tokens and from where someone speaks."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from ngraft.speech.audio.pauses import FRAMES_PER_SECOND, loudness
from ngraft.speech.audio.voice import RATE, Speech, Stretch
from ngraft.speech.backends.whisper.runtime import Forced
from ngraft.speech.decoding.words import Word
from ngraft.speech.fusion.draft import Unit
from ngraft.speech.fusion.scoring import ends_sentence
from ngraft.text.scripts import UNSPACED_CHARACTER, WRITTEN_WORD
from ngraft.util.arrays import Array

QUIET_DB = 30  # below the loudest moment of the word
VOICE_MARGIN_SECONDS = 0.1
PAUSE_FRAMES = 35
LETTERS_PER_SIGN = 4  # for a digit or a character that is a syllable
LONGEST_WORD_SECONDS = 0.6
SLOWEST_LETTER_SECONDS = 0.1


def spoken_letters(text: str) -> int:
    """Return about how many letters it takes to say a text."""
    signs = sum(c.isdigit() or bool(UNSPACED_CHARACTER.match(c)) for c in text)
    return sum(map(str.isalnum, text)) + (LETTERS_PER_SIGN - 1) * signs


def _levels(speech: Speech, span: Stretch) -> Array:
    """Return the loudness of a span's frames, and minus infinity for those without a voice."""
    levels = loudness(speech.between(*span), RATE)
    voiced = np.full(len(levels), -np.inf)
    for start, end in speech.voiced:
        edges = start - span[0] - VOICE_MARGIN_SECONDS, end - span[0] + VOICE_MARGIN_SECONDS
        frames = slice(*(max(round(edge * FRAMES_PER_SECOND), 0) for edge in edges))
        voiced[frames] = levels[frames]
    return voiced


def _trimmed(levels: Array, start: float, end: float, text: str, opens: bool) -> Stretch:
    """Leave out of a word the pause or the unheard speech that warping has given it.

    That lies before a word that opens a sentence, and after any other.
    """
    first = round(start * FRAMES_PER_SECOND)
    own = levels[first : round(end * FRAMES_PER_SECOND)]
    if len(own) and np.isfinite(own.max()):
        sounding = first + np.flatnonzero(own > own.max() - QUIET_DB)
        run = max(np.split(sounding, np.flatnonzero(np.diff(sounding) > PAUSE_FRAMES) + 1), key=len)
        start = run[0] / FRAMES_PER_SECOND
        end = (run[-1] + 1) / FRAMES_PER_SECOND
    longest = LONGEST_WORD_SECONDS + SLOWEST_LETTER_SECONDS * spoken_letters(text)
    return (max(start, end - longest), end) if opens else (start, min(end, start + longest))


def timed_units(units: Sequence[Unit], forced: Forced, speech: Speech, span: Stretch) -> list[Unit]:
    """Return the units of a window with their probabilities, and their times in the speech."""
    levels = _levels(speech, span)
    edges = [0, *accumulate(len(unit.tokens) for unit in units)]
    timed: list[Unit] = []
    for unit, (first, stop) in zip(units, pairwise(edges), strict=True):
        # A mark that ends a word is a token of its own, and takes the pause.
        has_mark = stop - first > 1 and unit.text.endswith(tuple(",.?!，。？！"))
        last = stop - 1 if has_mark and forced.starts[stop - 1] > forced.starts[first] else stop
        opens = not timed or ends_sentence(timed[-1].text)
        start, end = _trimmed(levels, forced.starts[first], forced.starts[last], unit.text, opens)
        logp = sum(forced.logps[first:stop])
        timed.append(replace(unit, logp=logp, start=span[0] + start, end=span[0] + end))
    return timed


def words_of(units: Sequence[Unit], speech: Speech) -> Iterator[Word]:
    """Yield the units' words, timed in the recording."""
    for unit in units:
        start, end = speech.in_recording(unit.start, unit.end, is_word=True)
        text = unit.text if unit.is_term else " ".join(WRITTEN_WORD.findall(unit.text))
        confidence = math.exp(unit.logp / len(unit.tokens))
        yield from Word(text, float(start), float(end), confidence).split()
