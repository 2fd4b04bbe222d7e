"""Cutting long audio at its pauses."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ngraft.speech.audio.clips import Clip, read_blocks
from ngraft.speech.audio.vad import speech_stretches
from ngraft.util.arrays import Array

FRAMES_PER_SECOND = 100
SILENCE_DB = -70
STEADY_DB = 5


class PieceLengths(NamedTuple):
    shortest: int  # seconds
    longest: int
    pause_frames: int  # the cut lies in the quietest stretch of this length


SHORT_PIECES = PieceLengths(8, 25, 30)
LONG_PIECES = PieceLengths(120, 300, 100)  # for a decoder that makes its own windows


def loudness(samples: Array, rate: int) -> Array:
    """Decibels below full scale per 10 ms frame."""
    size = rate // FRAMES_PER_SECOND
    frames = samples[: len(samples) // size * size].reshape(-1, size)
    return 10 * np.log10(frames.var(axis=1) + 1e-10)


def smoothed(values: Array, frames: int) -> Array:
    """The moving average over so many frames, which is shorter by `frames - 1`."""
    return np.convolve(values, np.ones(frames) / frames, "valid")


def is_silent(samples: Array, rate: int) -> bool:
    """Whether the audio is too short or quiet to be speech, or a steady noise with no voice in it.

    Decoders invent words for such audio.
    """
    levels = loudness(samples, rate)
    if len(levels) < 10:
        return True
    levels = smoothed(levels, 5)
    if levels.max() < SILENCE_DB:
        return True
    return bool(np.ptp(levels) < STEADY_DB) and not speech_stretches(samples, rate)


def pieces(
    clip: Clip, rate: int, lengths: PieceLengths = SHORT_PIECES
) -> Iterator[tuple[float, Array]]:
    """Cut a clip at its pauses, and yield each piece's start time and samples.

    Together the pieces are the whole clip.
    """
    pending = np.empty(0, np.float32)
    done = 0
    for block in read_blocks(clip, rate):
        pending = np.concatenate([pending, block])
        while len(pending) > lengths.longest * rate:
            window = pending[lengths.shortest * rate : (lengths.longest - 1) * rate]
            quietest = int(smoothed(loudness(window, rate), lengths.pause_frames).argmin())
            middle = quietest + lengths.pause_frames // 2
            cut = lengths.shortest * rate + middle * rate // FRAMES_PER_SECOND
            yield clip.start + done / rate, pending[:cut]
            pending = pending[cut:]
            done += cut
    if len(pending):
        yield clip.start + done / rate, pending


def spoken_pieces(
    clip: Clip, rate: int, lengths: PieceLengths = SHORT_PIECES
) -> Iterator[tuple[float, Array]]:
    """The clip's pieces that are not silent, and so are worth decoding."""
    return (piece for piece in pieces(clip, rate, lengths) if not is_silent(piece[1], rate))
