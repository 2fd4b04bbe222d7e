"""A CTC model's scores for a text that it is made to write."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np

from ngraft.speech.backends.ctc.timing import token_frames
from ngraft.speech.revision.draft import Unit
from ngraft.speech.revision.forced import ForcedScorer
from ngraft.util.arrays import Array

IMPOSSIBLE = -1e4


@dataclass(frozen=True)
class CtcScorer(ForcedScorer):
    scores: Array
    blank: int
    tokens_of: Callable[[str], tuple[int, ...]]  # of a word and the space before it
    needs_whole_text = True

    def units(self, text: str, section: int) -> list[Unit]:
        return [Unit(f" {word}", self.tokens_of(word), section) for word in text.split()]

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
