"""Sentence times from pauses and lengths alone.

A sentence takes time in proportion to its letters, and is likelier to end in a long pause than in
a short one. Dynamic programming finds the ends that suit both best.
"""

from dataclasses import dataclass

import numpy as np

from ngraft.compiled import Array
from ngraft.errors import NgraftError
from ngraft.speech.audio import Clip
from ngraft.speech.pauses import FRAMES_PER_SECOND, SILENCE_DB, loudness, pieces, smoothed

RATE = 8000
MAX_DEPTH_DB = 25  # what is this far below speech is a pause, however quiet the rest
DIP_FRAMES = 15  # a sentence may also end in the quietest frame of this many on either side
SENTENCE_LETTERS = 4  # speech slows at the end of a sentence by the time of this many letters
VARIANCE_PER_SECOND, RATE_SPREAD = 0.04, 0.1
PAUSE_WEIGHT, NEUTRAL_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 3.0, 0.1, 1.5
BEAM = 200
LETTERS_PER_SECOND = (2, 45)


@dataclass(frozen=True)
class Breaks:
    """The places where a sentence may end, from the start of speech to its end."""

    starts: Array  # seconds
    ends: Array
    speech_before: Array


def _breaks(clip: Clip) -> Breaks:
    parts = [loudness(samples, RATE) for _, samples in pieces(clip, RATE)]
    levels = smoothed(np.pad(np.concatenate([[-100.0], *parts]), (0, 2), "edge"), 3)[:-1]
    if not (sounding := levels > SILENCE_DB).any():
        raise NgraftError(f"{clip.source}: it is silent. Check the recording and its channels.")
    noise, speech = np.percentile(levels, 5), np.percentile(levels[sounding], 85)
    quiet = levels < max(speech - MAX_DEPTH_DB, noise + 0.3 * (speech - noise))
    around = np.lib.stride_tricks.sliding_window_view(
        np.pad(levels, DIP_FRAMES, "edge"), 2 * DIP_FRAMES + 1
    )
    quiet |= levels == around.min(axis=1)
    quiet[0] = quiet[-1] = True
    edges = np.flatnonzero(np.diff(quiet, prepend=False, append=False)) / FRAMES_PER_SECOND
    starts, ends = edges[::2], edges[1::2]
    return Breaks(starts, ends, np.append(0, np.cumsum(starts[1:] - ends[:-1])))


def _misfit(actual: Array, expected: float) -> Array:
    variance = VARIANCE_PER_SECOND * expected + (RATE_SPREAD * expected) ** 2
    return 3 * np.log1p((actual - expected) ** 2 / (5 * variance))  # Student's t: outliers happen


def _choose(breaks: Breaks, expected: Array) -> list[int]:
    """The break before each sentence, and the last one."""
    speech, lengths = breaks.speech_before, breaks.ends - breaks.starts
    rewards = PAUSE_WEIGHT * np.log(
        np.clip(lengths, 0.02, LONGEST_PAUSE_SECONDS) / NEUTRAL_PAUSE_SECONDS
    )
    # Without this, the beam would favour paths that run ahead and pick only the longest pauses.
    passed = np.cumsum(np.maximum(rewards - np.sort(rewards)[-len(expected)], 0))
    places, costs, rows, remaining = np.zeros(1, int), np.zeros(1), [], expected.sum()
    for left, seconds in zip(range(len(expected) - 1, -1, -1), expected, strict=True):
        remaining -= seconds
        stop = min(
            np.searchsorted(speech, speech[places.max()] + 3 * seconds + 3) + 1, len(speech) - left
        )
        targets = np.arange(places.min() + 1, stop) if left else np.array([len(speech) - 1])
        totals = costs + _misfit(speech[targets, None] - speech[places], seconds)
        totals[targets[:, None] <= places] = np.inf
        sources, costs = totals.argmin(axis=1), totals.min(axis=1) - rewards[targets]
        outlook = passed[targets] + _misfit(speech[-1] - speech[targets], max(remaining, 0.1))
        kept = np.argsort(costs + outlook)[:BEAM]
        places, costs = targets[kept], costs[kept]
        rows.append((places, sources[kept]))
    chosen, index = [], 0
    for places, sources in reversed(rows):
        chosen.append(int(places[index]))
        index = sources[index]
    return [0, *chosen[::-1]]


def sentence_times(
    clip: Clip, letters: list[int], text_name: str
) -> list[tuple[float, float, float]]:
    """Start, end and confidence, given the number of letters in each sentence."""
    breaks, sizes = _breaks(clip), np.array(letters) + SENTENCE_LETTERS
    seconds = breaks.speech_before[-1]
    slowest, fastest = LETTERS_PER_SECOND
    if (
        len(breaks.starts) <= len(sizes)
        or not slowest * seconds <= sum(letters) <= fastest * seconds
    ):
        raise NgraftError(
            f"{text_name} has {sum(letters):,} letters and {clip.source} has {seconds:.0f} s of "
            "speech, which do not belong together. Aligning by pauses needs just the spoken text."
        )
    expected = sizes * seconds / sizes.sum()
    chosen = _choose(breaks, expected)
    return [
        (
            round(float(breaks.ends[before]), 3),
            round(float(breaks.starts[after]), 3),
            round(
                float(np.exp(-_misfit(np.diff(breaks.speech_before[[before, after]]), due)[0] / 2)),
                3,
            ),
        )
        for before, after, due in zip(chosen, chosen[1:], expected, strict=False)
    ]
