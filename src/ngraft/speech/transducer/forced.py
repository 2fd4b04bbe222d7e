"""A transducer's probability of other words in place of its own, summed over all their timings."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import accumulate, chain, pairwise

import numpy as np

from ngraft.speech.revision.draft import Unit
from ngraft.speech.revision.forced import FOLLOWING, Edit, ForcedComparison, ForcedScorer
from ngraft.speech.transducer.network import Prefix, Transducer, predictions
from ngraft.util.arrays import Array

FOLLOWING_TOKENS = 3
EARLY_FRAMES = 2  # by which other words may start sooner
LATE_FRAMES = 3
BAND_FRAMES = 5  # on each side of an even pace
IMPOSSIBLE = 1e-300


def prefix_logps(
    network: Transducer, frames: Array, prefixes: Sequence[Prefix], paces: Array, to_end: bool
) -> list[float]:
    """Return the log probability of reaching each prefix from the first, by the forward algorithm.

    `paces` has the frame near which each token comes. With `to_end`, one more value is that of
    passing the remaining frames with blanks.
    """
    count = len(frames)
    rows = len(prefixes) - (not to_end)
    edges = np.concatenate([[0], paces, [count]]).astype(int)
    lows = np.maximum(edges[:rows] - BAND_FRAMES, 0)
    highs = np.minimum(edges[1 : rows + 1] + BAND_FRAMES + 1, count)
    row = np.repeat(np.arange(rows), highs - lows)
    time = np.concatenate([np.arange(low, high) for low, high in zip(lows, highs, strict=True)])
    tokens, durations = network.joint(predictions(network, prefixes[:rows])[row] + frames[time])
    wanted = np.array([*(prefix.token for prefix in prefixes[1:]), network.blank])[row]
    emits = np.exp(tokens[np.arange(len(row)), wanted], dtype=float).tolist()
    blanks = np.exp(tokens[:, network.blank], dtype=float).tolist()
    lengths = np.exp(durations, dtype=float).tolist()
    reach = [[0.0] * (count + max(network.durations) + 1) for _ in range(rows + 1)]
    reach[0][0] = 1.0
    totals = [1.0, *[0.0] * rows]
    for u, t, emit, blank, own in zip(
        row.tolist(), time.tolist(), emits, blanks, lengths, strict=True
    ):
        if here := reach[u][t]:
            totals[u + 1] += here * emit
            for duration, chance in zip(network.durations, own, strict=True):
                reach[u][t + max(duration, 1)] += here * blank * chance
                reach[u + 1][t + duration] += here * emit * chance
    if to_end:
        totals[-1] = sum(reach[-2][count:])
    return [math.log(max(total, IMPOSSIBLE)) for total in totals]


class TransducerScorer(ForcedScorer):
    """Scores only the frames around an edit, since the joint network runs per token and frame."""

    def __init__(
        self,
        network: Transducer,
        frames: Array,
        frame_seconds: float,
        start: Prefix,
        tokens_of: Callable[[str], tuple[int, ...]],
    ) -> None:
        self._network = network
        self._frames = frames
        self._frame_seconds = frame_seconds
        self._start = start
        self._tokens_of = tokens_of
        self._around = cache(self._uncached_around)

    def units(self, text: str, section: int) -> list[Unit]:
        return [Unit(f" {word}", self._tokens_of(word), section) for word in text.split()]

    def _uncached_around(
        self, before: Prefix, own: tuple[int, ...], after: tuple[int, ...], times: tuple[int, ...]
    ) -> list[float]:
        first, start, stop, *later, last = times
        paces = np.array([*np.linspace(start, stop, len(own), endpoint=False), *later]) - first
        frames = self._frames[first:last]
        prefixes = before.along(own + after)
        paces = np.clip(paces, 0, len(frames) - 1)
        return prefix_logps(self._network, frames, prefixes, paces, to_end=not after)

    def _frame(self, seconds: float) -> int:
        return min(round(seconds / self._frame_seconds), len(self._frames) - 1)

    def compare(self, units: Sequence[Unit], edits: Sequence[Edit]) -> Iterator[ForcedComparison]:
        tokens = [token for unit in units for token in unit.tokens]
        offsets = list(accumulate((len(unit.tokens) for unit in units), initial=0))
        prefixes = self._start.along(tokens)
        predictions(self._network, prefixes)
        for edit in edits:
            old = units[edit.start : edit.stop]
            start, stop = self._frame(old[0].start), self._frame(old[-1].end)
            following = units[edit.stop : edit.stop + FOLLOWING]
            timed = [(t, self._frame(u.start)) for u in following for t in u.tokens]
            after = tuple(token for token, _ in timed[:FOLLOWING_TOKENS])
            later = [frame for _, frame in timed[:FOLLOWING_TOKENS]]
            last = min(max([stop, *later]) + FOLLOWING_TOKENS + LATE_FRAMES, len(self._frames))
            times = max(start - EARLY_FRAMES, 0), start, stop, *later, last
            before = prefixes[offsets[edit.start]]
            new = self.units(edit.text, 0)
            heard, proposed = (tuple(chain(*(u.tokens for u in each))) for each in (old, new))
            present = self._around(before, heard, after, times)
            logps = self._around(before, proposed, after, times)
            edges = pairwise(accumulate((len(unit.tokens) for unit in new), initial=0))
            scored = [
                replace(u, logp=logps[b] - logps[a]) for u, (a, b) in zip(new, edges, strict=True)
            ]
            change = logps[-1] - logps[len(proposed)] - (present[-1] - present[len(heard)])
            yield ForcedComparison(scored, present[len(heard)], change)
