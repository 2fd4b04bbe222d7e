"""Giving words their times, from those of their tokens and from where someone speaks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ngraft.speech.audio.loudness import FRAMES_PER_SECOND
from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.audio.vad import Stretch
from ngraft.speech.decoding.words import Word
from ngraft.speech.revision.draft import Unit
from ngraft.speech.scoring.words import ends_sentence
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


def _voiced_levels(segment: AudioSegment) -> Array:
    """Return the loudness of a segment's frames, and minus infinity for those without a voice."""
    voiced = np.full(len(segment.levels), -np.inf)
    for start, end in segment.voiced:
        edges = start - VOICE_MARGIN_SECONDS, end + VOICE_MARGIN_SECONDS
        frames = slice(*(max(round(edge * FRAMES_PER_SECOND), 0) for edge in edges))
        voiced[frames] = segment.levels[frames]
    return voiced


def _trimmed(levels: Array, start: float, end: float, text: str, opens: bool) -> Stretch:
    """Leave out of a word the pause or the unheard speech that its backend has given it.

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


def without_pauses(units: Sequence[Unit], segment: AudioSegment) -> list[Unit]:
    """Trim the units of a backend whose words share out all of the time."""
    levels = _voiced_levels(segment)
    trimmed: list[Unit] = []
    for unit in units:
        opens = not trimmed or ends_sentence(trimmed[-1].text)
        start, end = _trimmed(levels, unit.start, unit.end, unit.text, opens)
        trimmed.append(replace(unit, start=start, end=end))
    return trimmed


def words_of(units: Sequence[Unit], segment: AudioSegment, is_prose: bool) -> Iterator[Word]:
    """Yield the units' words, timed in the recording."""
    for unit in units:
        start, end = segment.in_recording(unit.start, unit.end, is_word=True)
        is_split = is_prose and not unit.is_term
        text = " ".join(WRITTEN_WORD.findall(unit.text)) if is_split else unit.text
        yield from Word(text, start, end, unit.confidence).split()
