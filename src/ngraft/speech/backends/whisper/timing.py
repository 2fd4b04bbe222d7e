"""Words with times, from Whisper's tokens and the audio that it attended to for each."""

import math
from collections.abc import Sequence

import numpy as np

from ngraft.speech.audio.pauses import FRAMES_PER_SECOND, loudness
from ngraft.speech.decoding.words import Word
from ngraft.text.scripts import WRITTEN_WORD
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled

FRAME_SECONDS = 0.02
MEDIAN_FRAMES = 7
QUIET_DB = 35  # below the loudest moment


@compiled
def _first_frames(fit: Array) -> Array:
    """Dynamic time warping: where each token starts."""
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
    """`attention` is per token, head and frame. The result is in seconds."""
    scaled = (attention - attention.mean(axis=0)) / (attention.std(axis=0) + 1e-9)
    padded = np.pad(scaled, [(0, 0), (0, 0), (MEDIAN_FRAMES // 2,) * 2], "edge")
    windows = np.lib.stride_tricks.sliding_window_view(padded, MEDIAN_FRAMES, axis=2)
    fit = np.sort(windows)[..., MEDIAN_FRAMES // 2].mean(axis=1)
    return _first_frames(fit.astype(np.float64)) * FRAME_SECONDS


def timed_words(
    pieces: Sequence[bytes], logps: Sequence[float], starts: Array, samples: Array, rate: int
) -> list[Word]:
    """`starts` has one more entry than there are tokens. Quiet at a word's ends is left out."""
    text = b"".join(pieces).decode(errors="surrogateescape")
    words = []
    sizes = [len(character.encode(errors="surrogateescape")) for character in text]
    owners = np.repeat(np.arange(len(pieces)), list(map(len, pieces)))
    offsets = np.cumsum([0, *sizes])
    levels = loudness(samples, rate)
    sounding = np.flatnonzero(levels > levels.max() - QUIET_DB) / FRAMES_PER_SECOND
    for match in WRITTEN_WORD.finditer(text):
        if not (written := match[0].encode(errors="ignore").decode()):
            continue
        first = owners[offsets[match.start()]]
        last = owners[offsets[match.end()] - 1]
        start = starts[first]
        end = starts[last + 1]
        if len(inside := sounding[(sounding >= start) & (sounding < end)]):
            start = inside[0]
            end = inside[-1] + 1 / FRAMES_PER_SECOND
        own = logps[first : last + 1]
        words.append(Word(written, float(start), float(end), math.exp(sum(own) / len(own))))
    return words
