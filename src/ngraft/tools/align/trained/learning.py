"""Learning the phones' models and aligning with them, in turns."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise

import numpy as np

from ngraft.speech.audio.loudness import smoothed
from ngraft.tools.align.trained.chain import (
    NO_WORD,
    PAUSE,
    STATES_PER_PHONE,
    Variants,
    best_path,
    chain_of,
)
from ngraft.tools.align.trained.mixtures import Mixtures
from ngraft.util.arrays import Array
from ngraft.util.progress import progress

BLOCK_FRAMES = 24_000  # in one search
MARGIN_FRAMES = 30
SMOOTHING_FRAMES = 9
QUIET_SHARE = 0.4  # of the way from noise to speech


@dataclass(frozen=True)
class Round:
    """The settings for one round of learning and aligning."""

    reach: int  # how many frames a word may move
    grow: bool = False
    stray: float = 2.0  # nats per frame of a word outside the time that its sentence had at first
    heat: float = 0.0  # above 0, a path is drawn, with its log likelihood divided by this


FROM_WORDS = [Round(5)] * 3 + [Round(15)] * 2 + [Round(30, True), Round(30)] * 3
# Vague models go wrong if they may move far or follow the one best path. So they first keep to
# their sentences and learn from drawn paths; only then may they mend the first method's mistakes.
FROM_SENTENCES = [Round(50, heat=10.0)] * 6 + [Round(400, stray=0.3, heat=10.0)] * 4
FROM_SENTENCES += [Round(400, stray=0.1, heat=5.0)] * 2
FROM_SENTENCES += [Round(500, True, stray=0.1), Round(300, stray=0.1)] * 2


@dataclass(frozen=True)
class Placed:
    """Where a word's phones were aligned, and how well they fit."""

    phones: list[tuple[int, int, int]]  # each one's number, first frame and end frame (exclusive)
    confidence: float


class Learner:
    """Learns phone models from one recording, and aligns its words with them."""

    def __init__(
        self, features: Array, words: Sequence[Variants], spans: Array, homes: Array, others: Array
    ) -> None:
        """Start from an earlier alignment, given as ranges of frames.

        `spans` are those of each word, `homes` of its sentence, `others` of unmatched speech.
        """
        self._features = features
        self._words = words
        self.spans = spans
        self._others = others
        self._homes = homes
        phones = 1 + max(phone for variants in words for sounds in variants for phone in sounds)
        self._models = Mixtures(1 + STATES_PER_PHONE * phones, features.shape[1])
        self._states = np.full(len(features), -1)
        self.placed = dict[int, Placed]()

    def _spread(self, by_sentence: bool) -> None:
        """Share out the frames that are not quiet among the states, word or sentence at a time."""
        level = smoothed(
            np.pad(self._features[:, 0], SMOOTHING_FRAMES // 2, "edge"), SMOOTHING_FRAMES
        )
        noise, speech = np.percentile(level, [5, 85])
        quiet = level < noise + QUIET_SHARE * (speech - noise)
        groups = self._homes if by_sentence else self.spans.copy()
        cuts = [0, *(1 + np.flatnonzero(np.diff(groups, axis=0).any(axis=1))), len(groups)]
        for first, stop in pairwise(cuts):
            frames = np.arange(*groups[first])
            frames = frames[~quiet[frames]]
            words = [word[0] for word in self._words[first:stop]]
            states = 1 + STATES_PER_PHONE * np.concatenate(words)[:, None] + range(STATES_PER_PHONE)
            if len(frames) < states.size:
                continue
            self._states[frames] = states.flat[np.arange(len(frames)) * states.size // len(frames)]
            if by_sentence:
                edges = np.cumsum([0, *map(len, words)]) * len(frames) // len(states)
                self.spans[first:stop] = np.c_[frames[edges[:-1]], frames[edges[1:] - 1] + 1]
        self._states[quiet] = PAUSE
        # A pause is digital silence, hum or breath. With one Gaussian, the phones would take some.
        self._models.learn_fully(PAUSE, self._features[quiet])

    def _blocks(self, shift: float) -> Iterator[tuple[range, int, int]]:
        """The blocks to align in one round, as word numbers, first frame and end frame.

        Blocks end at other speech, and `shift` makes them end at different words in each round.
        """
        spans = self.spans
        size = len(self._features)
        stretch = np.searchsorted(self._others[:, 0], spans[:, 0])
        block = (spans[:, 0] / BLOCK_FRAMES + shift).astype(int)
        cuts = [0, *(1 + np.flatnonzero(np.diff(stretch) | np.diff(block))).tolist(), len(spans)]
        between = np.concatenate([[0], (spans[:-1, 1] + spans[1:, 0]) // 2, [size]])
        before = np.append(0, self._others[:, 1])
        after = np.append(self._others[:, 0], size)
        for first, stop in pairwise(cuts):
            start = spans[first, 0]
            end = spans[stop - 1, 1]
            start = max(between[first], start - MARGIN_FRAMES, min(before[stretch[first]], start))
            end = min(between[stop], end + MARGIN_FRAMES, max(after[stretch[first]], end))
            yield range(first, stop), int(start), int(end)

    def _align(self, numbers: range, start: int, end: int, step: Round, last: bool) -> None:
        chain = chain_of([self._words[number] for number in numbers])
        states, columns = np.unique(chain.state, return_inverse=True)
        scores = self._models.scores(self._features[start:end], states)
        spans = self.spans[numbers] - start
        homes = self._homes[numbers] - start
        path = best_path(chain, scores, columns, spans, homes, step.reach, step.stray, step.heat)
        if path is None:  # too many phones for the time
            return
        self._states[start:end] = chain.state[path]
        spoken = np.flatnonzero(chain.word[path] != NO_WORD)
        edges = np.searchsorted(chain.word[path[spoken]], np.arange(len(numbers) + 1))
        self.spans[numbers] = start + np.column_stack(
            [spoken[edges[:-1]], spoken[edges[1:] - 1] + 1]
        )
        if not last:
            return
        fit = scores[np.arange(len(path)), columns[path]] - scores.max(axis=1)
        for number, (first, stop) in zip(numbers, self.spans[numbers].tolist(), strict=True):
            runs = (
                list(run)
                for _, run in groupby(range(first, stop), lambda f: chain.phone[path[f - start]])
            )
            phones = [
                (int(self._states[run[0]] - 1) // STATES_PER_PHONE, run[0], run[-1] + 1)
                for run in runs
            ]
            self.placed[number] = Placed(
                phones, math.exp(fit[first - start : stop - start].mean() / 10)
            )

    def run(self, by_sentence: bool) -> None:
        """Run all the rounds, and fill in `placed`.

        `by_sentence` says that the words' spans are only guesses within their sentences.
        """
        self._spread(by_sentence)
        rounds = FROM_SENTENCES if by_sentence else FROM_WORDS
        for number, step in enumerate(progress(rounds, "rounds of learning", len(rounds)), 1):
            self._models.learn(self._features, self._states, step.grow)
            for numbers, start, end in list(self._blocks(number * 0.38 % 1)):
                if end > start:
                    self._align(numbers, start, end, step, number == len(rounds))
