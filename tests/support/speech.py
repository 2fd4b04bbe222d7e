"""Longer recordings, made of the synthetic clips."""

import numpy as np
import soundfile

from ngraft.speech.audio.clips import Clip, read_blocks
from support.world import SPEECH

RATE = 16000


def text_of(name):
    return (SPEECH / f"{name}.txt").read_text().strip()


def join(path, *parts):
    """A part is a clip's name or seconds of silence. Returns when each part starts and ends."""
    blocks = [
        soundfile.read(SPEECH / f"{part}.flac")[0]
        if isinstance(part, str)
        else np.zeros(int(part * RATE))
        for part in parts
    ]
    soundfile.write(path, np.concatenate(blocks), RATE)
    edges = np.cumsum([0, *map(len, blocks)]) / RATE
    return list(zip(edges[:-1].tolist(), edges[1:].tolist(), strict=True))


def read_samples(clip, rate):
    return np.concatenate(list(read_blocks(clip, rate)))


def samples_of(name):
    return soundfile.read(SPEECH / f"{name}.flac", dtype="float32")[0]


def tune(seconds):
    t = np.arange(seconds * RATE) / RATE
    notes = np.sin(2 * np.pi * 262 * 1.26 ** (2 * t // 1 % 4) * t)
    return (0.2 * np.exp(-3 * (t % 0.5)) * notes).astype(np.float32)


def texts_of(decoder, name, most):
    """Return a clip's best hypotheses."""
    [segment] = decoder.segments(Clip(str(SPEECH / f"{name}.flac")))
    return [decoder.text(hypothesis.words) for hypothesis in next(decoder.decode(segment, most))]
