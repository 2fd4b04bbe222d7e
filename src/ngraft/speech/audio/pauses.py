"""Cutting long audio at its pauses."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ngraft.speech.audio.clips import Clip, read_blocks
from ngraft.util.arrays import Array

FRAMES_PER_SECOND = 100
SILENCE_DB = -70
MIN_SPEECH_RANGE_DB = 5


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
    """Whether the audio is too short, too quiet or too steady to be speech.

    Decoders invent words for such audio.
    """
    levels = loudness(samples, rate)
    if len(levels) < 10:
        return True
    levels = smoothed(levels, 5)
    return bool(levels.max() < SILENCE_DB or np.ptp(levels) < MIN_SPEECH_RANGE_DB)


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
