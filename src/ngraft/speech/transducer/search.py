"""A beam search, frame by frame, that takes a `TokenScorer`.

A plain beam drops speech, since the blanks that skip a doubtful word cost less than its tokens.
So a blank is taken only where it is the likeliest token, and a step's likeliest duration costs
nothing. The beam then chooses between words, and never skips one that the model hears.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ngraft.speech.scoring.tokens import TokenScorer
from ngraft.speech.transducer.network import Prefix, Transducer, predictions
from ngraft.util.arrays import Array

MAX_TOKENS_PER_FRAME = 10


@dataclass(frozen=True)
class BeamSettings:
    size: int = 4  # hypotheses per frame
    width: float = 6.0  # nats below the best
    tokens: int = 8  # tried per hypothesis
    token_width: float = 8.0  # nats below the likeliest
    duration_width: float = 2.0


GREEDY = BeamSettings(size=1, tokens=1, duration_width=0)


class Emission(NamedTuple):
    token: int
    frame: int
    duration: int
    logp: float
    earlier: "Emission | None"


class BeamPath(NamedTuple):
    score: float
    acoustic: float
    prefix: Prefix
    state: Hashable  # the scorer's
    last: Emission | None = None
    in_frame: int = 0  # tokens since the frame last moved

    @property
    def emissions(self) -> list[Emission]:
        emissions = []
        last = self.last
        while last:
            emissions.append(last)
            last = last.earlier
        return emissions[::-1]


@dataclass(frozen=True)
class BeamSearch:
    network: Transducer
    pieces: Sequence[bytes]  # what each token writes
    penalties: Array | None  # per token, added to its log probability
    scorer: TokenScorer
    settings: BeamSettings

    def _candidates(self, logps: Array) -> tuple[list[int], list[float]]:
        """Return the tokens that are worth a try, and their log probabilities, best first."""
        settings = self.settings
        tokens = np.flatnonzero(logps > logps.max() - settings.token_width)
        if len(tokens) > 1:
            tokens = tokens[np.argsort(-logps[tokens], kind="stable")[: settings.tokens]]
        return tokens.tolist(), logps[tokens].tolist()

    def _steps(
        self, path: BeamPath, frame: int, logps: Array, lengths: list[float], floor: float
    ) -> Iterator[tuple[int, BeamPath]]:
        """Yield the paths that are one step longer and score above the floor, with their frames."""
        best = max(lengths)
        durations = [
            (duration, length - best)
            for duration, length in zip(self.network.durations, lengths, strict=True)
            if length >= best - self.settings.duration_width
        ]
        for rank, (token, logp) in enumerate(zip(*self._candidates(logps), strict=True)):
            score = path.score + logp
            acoustic = path.acoustic + logp
            if token == self.network.blank:
                for duration, cost in () if rank else durations:
                    after = BeamPath(score + cost, acoustic, path.prefix, path.state, path.last)
                    yield frame + max(duration, 1), after
                continue
            gain, state = self.scorer.advance(path.state, self.pieces[token])
            if rank and score + gain <= floor:
                continue
            prefix = path.prefix.then(token)
            for duration, cost in durations:
                stays = not duration and path.in_frame + 1 < MAX_TOKENS_PER_FRAME
                last = Emission(token, frame, duration, logp, path.last)
                in_frame = stays * (path.in_frame + 1)
                after = BeamPath(score + gain + cost, acoustic, prefix, state, last, in_frame)
                yield frame + (0 if stays else max(duration, 1)), after

    def run(self, frames: Array, start: Prefix) -> list[BeamPath]:
        """Return the paths through the encoder's frames that differ in their tokens, best first."""
        settings = self.settings
        end = len(frames)
        waiting = defaultdict[int, dict[Prefix, BeamPath]](dict)
        waiting[0][start] = BeamPath(0.0, 0.0, start, self.scorer.start)
        while (frame := min(waiting)) < end:
            best = max(path.score for paths in waiting.values() for path in paths.values())
            floor = best - settings.width
            ranked = sorted(waiting.pop(frame).values(), key=lambda path: -path.score)
            if not (paths := [path for path in ranked[: settings.size] if path.score > floor]):
                continue
            sums = predictions(self.network, [path.prefix for path in paths]) + frames[frame]
            logps, lengths = self.network.joint(sums)
            if self.penalties is not None:
                logps += self.penalties
            for path, row, own in zip(paths, logps, lengths.tolist(), strict=True):
                for reached, after in self._steps(path, frame, row, own, floor):
                    there = waiting[min(reached, end)]
                    rival = there.get(after.prefix)
                    if after.score > (rival.score if rival else -math.inf):
                        there[after.prefix] = after
        ended = (
            p._replace(score=p.score + self.scorer.finish(p.state)) for p in waiting[end].values()
        )
        return sorted(ended, key=lambda path: -path.score)
