"""Audio inside an HTML page, so that the page plays wherever it is sent."""

import base64
import io

import numpy as np
import soundfile

from ngraft.speech.audio.clips import Clip, read_blocks

RATE = 16000
COMPRESSION = 0.85  # 32 kbit/s


def audio_url(clip: Clip) -> str:
    """MP3 at a constant bit rate, in which browsers seek exactly."""
    data = io.BytesIO()
    with soundfile.SoundFile(
        data, "w", RATE, 1, format="MP3", compression_level=COMPRESSION, bitrate_mode="CONSTANT"
    ) as sound:
        for block in read_blocks(clip, RATE, warn=False):
            sound.write(np.clip(block, -1, 1))
    return "data:audio/mpeg;base64," + base64.b64encode(data.getvalue()).decode()
