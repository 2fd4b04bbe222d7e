"""The level of audio over time."""

from collections.abc import Iterator

import numpy as np

from ngraft.speech.audio.clips import Clip, read_blocks
from ngraft.util.arrays import Array

FRAMES_PER_SECOND = 100
SILENCE_DB = -70


def loudness(samples: Array, rate: int) -> Array:
    """Decibels below full scale per 10 ms frame."""
    size = rate // FRAMES_PER_SECOND
    frames = samples[: len(samples) // size * size].reshape(-1, size)
    return 10 * np.log10(frames.var(axis=1) + 1e-10)


def clip_loudness(clip: Clip, rate: int) -> Iterator[Array]:
    rest = np.empty(0, np.float32)
    for block in read_blocks(clip, rate):
        samples = np.concatenate([rest, block])
        yield (levels := loudness(samples, rate))
        rest = samples[len(levels) * (rate // FRAMES_PER_SECOND) :]


def smoothed(values: Array, frames: int) -> Array:
    """The moving average over so many frames, which is shorter by `frames - 1`."""
    return np.convolve(values, np.ones(frames) / frames, "valid")
