"""Longer recordings, made of the synthetic clips."""

import numpy as np
import soundfile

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
