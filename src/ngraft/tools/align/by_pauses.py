"""Sentence times from pauses and lengths alone.

A sentence takes time in proportion to its letters, and is likelier to end in a long pause than in
a short one. Dynamic programming finds the ends that suit both best.
"""

import math
from dataclasses import dataclass

import numpy as np

from ngraft.errors import NgraftError
from ngraft.speech.audio.clips import Clip
from ngraft.speech.audio.loudness import FRAMES_PER_SECOND, SILENCE_DB, clip_loudness, smoothed
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled

RATE = 8000
MAX_DEPTH_DB = 25  # what is this far below speech is a pause, however quiet the rest
DIP_FRAMES = 15  # a sentence may also end in the quietest frame of this many on either side
SENTENCE_LETTERS = 4  # speech slows at the end of a sentence by the time of this many letters
VARIANCE_PER_SECOND = 0.02
RATE_SPREAD = 0.05
LENGTH_WEIGHT = 0.5
LONGEST_PAUSE_SECONDS = 1.5
DEPTH_WEIGHT = 0.1
DEEPEST_DB = 60
# How far the reader may run ahead of a steady pace, or fall behind it.
MAX_DRIFT_SHARE = 0.05
DRIFT_SECONDS = (60, 300)
ROUNDS = 3  # of learning how this reader ends a sentence
MIN_SENTENCES_TO_LEARN = 30
LETTERS_PER_SECOND = (2, 45)


@dataclass(frozen=True)
class Breaks:
    """The places where a sentence may end, from the start of speech to its end."""

    starts: Array  # seconds
    ends: Array
    speech_before: Array
    traits: Array  # the log of its length, its depth in decibels, and the levels around it


def _breaks(clip: Clip) -> Breaks:
    levels = smoothed(
        np.pad(np.concatenate([[-100.0], *clip_loudness(clip, RATE)]), (0, 2), "edge"), 3
    )[:-1]
    if not (sounding := levels > SILENCE_DB).any():
        raise NgraftError(f"{clip.source}: it is silent. Check the recording and its channels.")
    noise = np.percentile(levels, 5)
    speech = np.percentile(levels[sounding], 85)
    quiet = levels < max(speech - MAX_DEPTH_DB, noise + 0.3 * (speech - noise))
    around = np.lib.stride_tricks.sliding_window_view(
        np.pad(levels, DIP_FRAMES, "edge"), 2 * DIP_FRAMES + 1
    )
    quiet |= levels == around.min(axis=1)
    quiet[0] = quiet[-1] = True
    edges = np.flatnonzero(np.diff(quiet, prepend=False, append=False)) / FRAMES_PER_SECOND
    starts = edges[::2]
    ends = edges[1::2]
    first, stop = (np.rint(times * FRAMES_PER_SECOND).astype(int) for times in (starts, ends))
    nearby = smoothed(np.pad(levels, DIP_FRAMES, "edge"), DIP_FRAMES)
    traits = [
        np.log(np.clip(ends - starts, 0.02, LONGEST_PAUSE_SECONDS)),
        np.minimum(speech - np.minimum.reduceat(levels, first), DEEPEST_DB),
        nearby[first],
        nearby[stop + DIP_FRAMES],
    ]
    speech_before = np.append(0, np.cumsum(starts[1:] - ends[:-1]))
    return Breaks(starts, ends, speech_before, np.column_stack(traits))


@compiled
def _misfit(actual: float, expected: float, variance: float) -> float:
    """The cost of a duration that differs from the expected one.

    It follows Student's t, since some texts differ much from what was said.
    """
    return 3 * math.log1p((actual - expected) ** 2 / (5 * variance))


@compiled
def _fill(
    speech: Array, rewards: Array, due: Array, variances: Array, bands: Array, back: Array
) -> float:
    """Fill in the back-pointers of the cheapest sentence ends, and return their cost.

    Row n of `bands` has the range of the breaks at which sentence n may start.
    """
    costs = np.zeros(1)
    for n in range(len(due)):
        (low, high) = bands[n]
        (first, stop) = bands[n + 1]
        following = np.full(stop - first, np.inf)
        for end in range(first, stop):
            for start in range(min(end, high) - 1, low - 1, -1):
                seconds = speech[end] - speech[start]
                cost = costs[start - low] + _misfit(seconds, due[n], variances[n]) - rewards[end]
                if cost < following[end - first]:
                    following[end - first] = cost
                    back[n, end - first] = start
                if seconds > 3 * due[n] + 5:
                    break
        costs = following
    return float(costs[0])


def _learnt_rewards(breaks: Breaks, chosen: list[int]) -> Array:
    """The log odds that a break ends a sentence, by logistic regression on an earlier choice."""
    traits = (breaks.traits - breaks.traits.mean(axis=0)) / (breaks.traits.std(axis=0) + 1e-6)
    traits = np.column_stack([traits, np.ones(len(traits))])
    ending = np.isin(np.arange(len(traits)), chosen)
    weights = np.zeros(traits.shape[1])
    for _ in range(10):
        p = 1 / (1 + np.exp(-traits @ weights))
        curvature = traits.T @ (traits * (p * (1 - p))[:, None]) + np.eye(len(weights))
        weights += np.linalg.solve(curvature, traits.T @ (ending - p) - weights)
    return traits @ weights


def _choose(breaks: Breaks, rewards: Array, due: Array, variances: Array) -> list[int] | None:
    """The break before each sentence, and the last one."""
    speech = breaks.speech_before
    steady = np.append(0, np.cumsum(due))
    drift = np.clip(MAX_DRIFT_SHARE * speech[-1], *DRIFT_SECONDS)
    bands = np.searchsorted(speech, steady[:, None] + [-drift, drift])
    bands[0] = (0, 1)
    bands[-1] = (len(speech) - 1, len(speech))
    back = np.zeros((len(due), np.diff(bands).max()), np.int32)
    if _fill(speech, rewards, due, variances, bands, back) == np.inf:
        return None
    chosen = [len(speech) - 1]
    for n in reversed(range(len(due))):
        chosen.append(int(back[n, chosen[-1] - bands[n + 1, 0]]))
    return chosen[::-1]


def sentence_times(
    clip: Clip, letters: list[int], text_name: str
) -> list[tuple[float, float, float]]:
    """Each sentence's start, end and confidence, given the number of letters in each."""
    breaks = _breaks(clip)
    sizes = np.array(letters) + SENTENCE_LETTERS
    seconds = breaks.speech_before[-1]
    slowest, fastest = LETTERS_PER_SECOND
    due = sizes * seconds / sizes.sum()
    variances = VARIANCE_PER_SECOND * due + (RATE_SPREAD * due) ** 2
    plausible = slowest * seconds <= sum(letters) <= fastest * seconds
    rewards = breaks.traits[:, :2] @ [LENGTH_WEIGHT, DEPTH_WEIGHT]
    if not (plausible and (chosen := _choose(breaks, rewards, due, variances))):
        raise NgraftError(
            f"{text_name} has {sum(letters):,} letters and {clip.source} has {seconds:.0f} s of "
            "speech, which do not belong together. Aligning by pauses needs just the spoken text."
        )
    if len(due) >= MIN_SENTENCES_TO_LEARN:
        for _ in range(ROUNDS):
            chosen = _choose(breaks, _learnt_rewards(breaks, chosen), due, variances) or chosen
    misfits = map(_misfit, np.diff(breaks.speech_before[chosen]), due, variances)
    times = zip(
        breaks.ends[chosen[:-1]].tolist(), breaks.starts[chosen[1:]].tolist(), misfits, strict=True
    )
    return [(start, end, round(math.exp(-misfit / 2), 3)) for start, end, misfit in times]
