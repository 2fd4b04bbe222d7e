"""Telling ordinary stereo from a call with a speaker on each channel."""

import numpy as np

from ngraft.speech.audio.clips import MIX, Clip, channel_count, raw_blocks
from ngraft.util.arrays import Array

FRAMES_PER_SECOND = 20
LEAD_DB = 10  # a channel is this much louder than the others while only its speaker talks
SPEECH_RANGE_DB = 25  # below a channel's loudest frames
MIN_LEVEL_DB = -55
MIN_SECONDS = 0.25
MIN_SHARE = 0.02
CANCELLED_DB = 6


def _levels(clip: Clip) -> Array:
    """Decibels per frame: a column per channel, and a last one for their mix."""
    levels = []
    for rate, block in raw_blocks(clip):
        size = rate // FRAMES_PER_SECOND
        both = np.column_stack([block, block.mean(axis=1)])[: len(block) // size * size]
        levels.append(both.reshape(-1, size, both.shape[1]).var(axis=1))
    even = [level for level in levels if level.shape[1] == levels[0].shape[1]]
    return 10 * np.log10(np.concatenate(even or [np.zeros((0, 2))]) + 1e-10)


def speakers(clip: Clip) -> tuple[int, ...]:
    """The channels to decode: each that has a speaker of its own, or else one for all."""
    if channel_count(clip) == 1 or not len(levels := _levels(clip)):
        return (MIX,)
    channels = levels[:, :-1]
    mix = levels[:, -1]
    peaks = np.percentile(channels, 99, axis=0)
    speaking = (channels > peaks - SPEECH_RANGE_DB) & (channels > MIN_LEVEL_DB)
    enough = max(MIN_SECONDS * FRAMES_PER_SECOND, MIN_SHARE * speaking.any(axis=1).sum())
    with_speaker = []
    for channel in range(channels.shape[1]):
        lead = channels[:, channel] - np.delete(channels, channel, axis=1).max(axis=1)
        varies = peaks[channel] - np.percentile(channels[:, channel], 5) > LEAD_DB  # unlike a hum
        if varies and (speaking[:, channel] & (lead > LEAD_DB)).sum() >= enough:
            with_speaker.append(channel)
    if len(with_speaker) > 1:
        return tuple(with_speaker)
    # With one channel wired in reverse, the mix is silence.
    cancelled = np.percentile(mix, 99) < peaks.min() - CANCELLED_DB
    return (int(peaks.argmax()),) if cancelled else (MIX,)
