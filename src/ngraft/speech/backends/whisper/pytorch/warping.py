"""Timing tokens by dynamic time warping of the audio that Whisper attends to for each."""

import numpy as np

from ngraft.util.arrays import Array
from ngraft.util.jit import compiled

FRAME_SECONDS = 0.02
MEDIAN_FRAMES = 7


@compiled
def _first_frames(fit: Array) -> Array:
    """Return the frame at which each token starts, on the path that fits best."""
    tokens, frames = fit.shape
    best = np.full((tokens + 1, frames + 1), -np.inf)
    best[0, 0] = 0
    for i in range(tokens):
        for j in range(frames):
            best[i + 1, j + 1] = fit[i, j] + max(best[i, j], best[i, j + 1], best[i + 1, j])
    starts = np.zeros(tokens, np.int64)
    i = tokens
    j = frames
    while i and j:
        starts[i - 1] = j - 1
        before = max(best[i - 1, j - 1], best[i - 1, j], best[i, j - 1])
        if before == best[i - 1, j - 1]:
            i = i - 1
            j = j - 1
        elif before == best[i - 1, j]:
            i -= 1
        else:
            j -= 1
    return starts


def token_starts(attention: Array) -> Array:
    """Return each token's start in seconds, from attention per token, head and frame."""
    scaled = (attention - attention.mean(axis=0)) / (attention.std(axis=0) + 1e-9)
    padded = np.pad(scaled, [(0, 0), (0, 0), (MEDIAN_FRAMES // 2,) * 2], "edge")
    windows = np.lib.stride_tricks.sliding_window_view(padded, MEDIAN_FRAMES, axis=2)
    fit = np.sort(windows)[..., MEDIAN_FRAMES // 2].mean(axis=1)
    return _first_frames(fit.astype(np.float64)) * FRAME_SECONDS
