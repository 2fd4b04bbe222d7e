"""A stretch of audio that a backend decodes at once."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import accumulate, pairwise

import numpy as np

from ngraft.speech.audio.clips import MIX
from ngraft.speech.audio.loudness import FRAMES_PER_SECOND, SILENCE_DB, loudness, smoothed
from ngraft.speech.audio.vad import Stretch, speech_stretches
from ngraft.util.arrays import Array

SMOOTHING_FRAMES = 5
MIN_FRAMES = 10
STEADY_DB = 5
ROUNDING_SECONDS = 1e-6


def _clipped(stretches: list[Stretch], start: float, end: float) -> list[Stretch]:
    inside = ((max(first, start), min(last, end)) for first, last in stretches)
    return [(first - start, last - start) for first, last in inside if last > first]


@dataclass(frozen=True, eq=False)
class AudioSegment:
    """Its own time starts at 0. Where sound has been left out, it differs from the recording's."""

    samples: Array  # float32
    rate: int
    kept: list[Stretch]  # the parts of the recording that the samples are
    channel: int = MIX
    known_voice: list[Stretch] | None = None
    other_sounds: tuple[Stretch, ...] = ()  # long and loud parts of the recording, left out

    @classmethod
    def of(
        cls, samples: Array, rate: int, start: float = 0.0, channel: int = MIX
    ) -> "AudioSegment":
        return cls(samples, rate, [(start, start + len(samples) / rate)], channel)

    @property
    def start(self) -> float:
        return self.kept[0][0]

    @property
    def seconds(self) -> float:
        return len(self.samples) / self.rate

    @cached_property
    def levels(self) -> Array:
        return loudness(self.samples, self.rate)

    @cached_property
    def voiced(self) -> list[Stretch]:
        """The times at which someone speaks. The detector runs only if they are asked for."""
        if self.known_voice is not None:
            return self.known_voice
        if self.levels.max(initial=SILENCE_DB) <= SILENCE_DB:
            return []
        return _clipped(speech_stretches(self.samples, self.rate), 0, self.seconds)

    @property
    def is_silent(self) -> bool:
        """Whether it is too short or quiet to be speech, or a steady noise with no voice in it."""
        if len(self.levels) < MIN_FRAMES:
            return True
        levels = smoothed(self.levels, SMOOTHING_FRAMES)
        return bool(levels.max() < SILENCE_DB or (np.ptp(levels) < STEADY_DB and not self.voiced))

    def between(self, start: float, end: float) -> Array:
        return self.samples[round(start * self.rate) : round(end * self.rate)]

    @cached_property
    def _edges(self) -> list[float]:
        return [0.0, *accumulate(last - first for first, last in self.kept)]

    def part(self, start: float, end: float) -> "AudioSegment":
        kept = [
            (first + max(start - since, 0), last - max(until - end, 0))
            for (first, last), (since, until) in zip(self.kept, pairwise(self._edges), strict=True)
            if min(until, end) - max(since, start) > ROUNDING_SECONDS
        ]
        voiced = vars(self).get("voiced", self.known_voice)
        own = None if voiced is None else _clipped(voiced, start, end)
        return replace(self, samples=self.between(start, end), kept=kept, known_voice=own)

    def next_voice(self, time: float) -> float:
        """Return the first moment from `time` on at which someone speaks, or infinity."""
        return next((max(start, time) for start, end in self.voiced if end > time), np.inf)

    def quietest(self, start: float, end: float, frames: int = SMOOTHING_FRAMES) -> float:
        """Return the middle of the quietest run of frames between two times."""
        first = round(start * FRAMES_PER_SECOND)
        levels = self.levels[first : round(end * FRAMES_PER_SECOND)]
        if len(levels) < frames:
            return (start + end) / 2
        return (first + int(smoothed(levels, frames).argmin()) + frames // 2) / FRAMES_PER_SECOND

    def in_recording(self, start: float, end: float, is_word: bool = False) -> Stretch:
        """Return a stretch's times in the recording. A word never spans what was left out."""

        def restored(time: float, anchor: float) -> float:
            part = min(bisect_right(self._edges, anchor), len(self.kept)) - 1
            first, last = self.kept[part]
            return round(float(min(max(first + time - self._edges[part], first), last)), 3)

        if is_word:
            return restored(start, (start + end) / 2), restored(end, (start + end) / 2)
        return restored(start, start), restored(end, max(end - 1e-3, 0))
