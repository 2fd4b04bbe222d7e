"""Leaving out the long stretches without speech."""

from bisect import bisect_right
from dataclasses import dataclass
from itertools import accumulate, chain

import numpy as np

from ngraft.speech.audio.pauses import FRAMES_PER_SECOND, loudness, smoothed
from ngraft.speech.audio.vad import RATE, Stretch, speech_stretches
from ngraft.util.arrays import Array

MARGIN_SECONDS = 0.4
MIN_SKIPPED_SECONDS = 1.2  # beyond the margins
QUIET_FRAMES = 5
LOUD_DB = -40
MIN_OTHER_SOUND_SECONDS = 10


def _other_sounds(samples: Array, kept: list[Stretch]) -> list[Stretch]:
    edges = [0.0, *chain.from_iterable(kept), len(samples) / RATE]
    sounds = []
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        levels = loudness(samples[round(start * RATE) : round(end * RATE)], RATE)
        if (levels > LOUD_DB).sum() > MIN_OTHER_SOUND_SECONDS * FRAMES_PER_SECOND:
            sounds.append((start, end))
    return sounds


@dataclass(frozen=True)
class Speech:
    """A recording without its long stretches of silence, music and noise."""

    samples: Array
    voiced: list[Stretch]  # in the time of these samples
    kept: list[Stretch]  # in the time of the recording
    other_sounds: list[Stretch]  # the long and loud stretches that were left out, in that time too

    @classmethod
    def of(cls, samples: Array) -> "Speech":
        seconds = len(samples) / RATE
        voiced = speech_stretches(samples)
        kept: list[Stretch] = []
        moved = []
        for start, end in voiced:
            first = start - MARGIN_SECONDS if start > MARGIN_SECONDS + MIN_SKIPPED_SECONDS else 0.0
            last = end + MARGIN_SECONDS
            if kept and first - kept[-1][1] < MIN_SKIPPED_SECONDS:
                first = kept.pop()[0]
            shift = first - sum(b - a for a, b in kept)
            kept.append((first, last if seconds - last > MIN_SKIPPED_SECONDS else seconds))
            moved.append((start - shift, min(end, seconds) - shift))
        parts = [samples[round(first * RATE) : round(last * RATE)] for first, last in kept]
        return cls(np.concatenate([samples[:0], *parts]), moved, kept, _other_sounds(samples, kept))

    @property
    def seconds(self) -> float:
        return len(self.samples) / RATE

    def between(self, start: float, end: float) -> Array:
        return self.samples[round(start * RATE) : round(end * RATE)]

    def next_voice(self, time: float) -> float:
        """Return the first moment from `time` on at which someone speaks, or infinity."""
        return next((max(start, time) for start, end in self.voiced if end > time), np.inf)

    def quietest(self, start: float, end: float) -> float:
        """Return the quietest moment between two times."""
        levels = loudness(self.between(start, end), RATE)
        if len(levels) < QUIET_FRAMES:
            return (start + end) / 2
        middle = int(smoothed(levels, QUIET_FRAMES).argmin()) + QUIET_FRAMES / 2
        return start + middle / FRAMES_PER_SECOND

    def in_recording(self, start: float, end: float, is_word: bool = False) -> Stretch:
        """Return a stretch's times in the recording. A word never spans what was left out."""
        edges = [0.0, *accumulate(last - first for first, last in self.kept)]

        def restored(time: float, anchor: float) -> float:
            part = min(bisect_right(edges, anchor), len(self.kept)) - 1
            first, last = self.kept[part]
            return min(max(first + time - edges[part], first), last)

        if is_word:
            return restored(start, (start + end) / 2), restored(end, (start + end) / 2)
        return restored(start, start), restored(end, max(end - 1e-3, 0))
