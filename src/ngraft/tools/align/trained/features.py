"""Mel cepstra with their slopes and curvatures, a row every 10 ms."""

import numpy as np

from ngraft.speech.audio.clips import Clip, read_blocks
from ngraft.util.arrays import Array

RATE = 16000
STEP = 160
WINDOW = 400
SPECTRUM = 512
FRAME_SECONDS = STEP / RATE
BANDS = 26
CEPSTRA = 13
AROUND_FRAMES = 200
FLOOR = 1e-7  # keeps digital silence near ordinary quiet


def _mel_bands() -> Array:
    def mel(hertz: Array) -> Array:
        return np.log1p(hertz / 700)

    low, high = mel(np.array([60, 7600]))
    edges = np.linspace(low, high, BANDS + 2)
    bins = mel(np.fft.rfftfreq(SPECTRUM, 1 / RATE))
    return np.stack([np.interp(bins, edges[n : n + 3], [0, 1, 0]) for n in range(BANDS)], 1)


def _slopes(rows: Array) -> Array:
    padded = np.pad(rows, [(2, 2), (0, 0)], "edge")
    return padded[3:-1] - padded[1:-3] + 2 * (padded[4:] - padded[:-4])


def features(clip: Clip) -> Array:
    """The clip's features, each column with mean 0 and variance 1.

    Row n is centred on the middle of the n-th 10 ms.
    """
    bands = _mel_bands()
    taper = np.hamming(WINDOW)
    cosines = np.cos(np.outer(np.arange(BANDS) + 0.5, np.arange(CEPSTRA)) * np.pi / BANDS)
    parts = []
    pending = np.zeros((WINDOW - STEP) // 2 + 1, np.float32)
    for block in read_blocks(clip, RATE, warn=False):
        pending = np.concatenate([pending, block])
        if len(pending) > WINDOW:
            emphasised = pending[1:] - 0.97 * pending[:-1]
            frames = np.lib.stride_tricks.sliding_window_view(emphasised, WINDOW)[::STEP]
            power = abs(np.fft.rfft(frames * taper, SPECTRUM)) ** 2
            parts.append((np.log(power @ bands + FLOOR) @ cosines).astype(np.float32))
            pending = pending[len(frames) * STEP :]
    cepstra = np.concatenate(parts)
    # Subtract the mean of the seconds around, which follows a change of speaker or microphone.
    sums = np.pad(cepstra.cumsum(axis=0, dtype=float), [(1, 0), (0, 0)])
    places = np.arange(len(cepstra))
    low = np.maximum(places - AROUND_FRAMES, 0)
    high = np.minimum(places + AROUND_FRAMES, len(places))
    cepstra -= (sums[high] - sums[low]) / (high - low)[:, None]
    slopes = _slopes(cepstra)
    rows = np.hstack([cepstra, slopes, _slopes(slopes)])
    rows -= rows.mean(axis=0)
    rows /= rows.std(axis=0) + 1e-6
    return rows
