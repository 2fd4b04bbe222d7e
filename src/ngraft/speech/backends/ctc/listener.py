"""A CTC model's scores for a piece of audio, as the judge of a glossary's terms."""

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

import numpy as np

from ngraft.speech.backends.ctc.timing import token_frames
from ngraft.speech.fusion.draft import Unit
from ngraft.util.arrays import Array

IMPOSSIBLE = -1e4


@dataclass(frozen=True)
class FrameListener:
    scores: Array
    blank: int
    tokens_of: Callable[[str], tuple[int, ...]]  # of a word and the space before it
    room = sys.maxsize

    def units(self, text: str, segment: int) -> list[Unit]:
        return [Unit(f" {word}", self.tokens_of(word), segment) for word in text.split()]

    def logps(self, units: Sequence[Unit]) -> list[float]:
        """Return what each word's frames lose on the best path, against their likeliest tokens."""
        tokens = [token for unit in units for token in unit.tokens]
        frames = token_frames(self.scores, tokens, self.blank)
        if frames is None:
            return [IMPOSSIBLE] * len(units)
        path = np.full(len(self.scores), self.blank)
        for (first, stop), token in zip(frames, tokens, strict=True):
            path[first:stop] = token
        lost = self.scores[np.arange(len(path)), path] - self.scores.max(axis=1)
        starts = [0, *frames[1:, 0], len(path)]
        edges = [starts[place] for place in accumulate((len(u.tokens) for u in units), initial=0)]
        return [
            float(lost[first:stop].sum()) if unit.tokens else IMPOSSIBLE
            for unit, (first, stop) in zip(units, pairwise(edges), strict=True)
        ]

    def scored(self, units: Sequence[Unit]) -> list[Unit]:
        return [replace(u, logp=p) for u, p in zip(units, self.logps(units), strict=True)]
