"""Audio for an HTML page, to lie beside it or inside it."""

import base64
import io

import av
import numpy as np

from ngraft.speech.audio.clips import Clip, read_blocks

RATE = 16000
BITS_PER_SECOND = 32_000


def mp3_of(clip: Clip) -> bytes:
    """Return the clip as MP3. At a constant bit rate, browsers seek exactly."""
    data = io.BytesIO()
    with av.open(data, "w", format="mp3") as file:
        stream = file.add_stream("mp3", rate=RATE, layout="mono", bit_rate=BITS_PER_SECOND)
        for block in filter(len, read_blocks(clip, RATE, warn=False)):
            samples = np.clip(block, -1, 1).astype(np.float32)[None]
            frame = av.AudioFrame.from_ndarray(samples, format="fltp", layout="mono")
            frame.sample_rate = RATE
            file.mux(stream.encode(frame))
        file.mux(stream.encode(None))
    return data.getvalue()


def audio_url(clip: Clip) -> str:
    """Return the clip as a data URL, so that its page plays wherever it is sent."""
    return "data:audio/mpeg;base64," + base64.b64encode(mp3_of(clip)).decode()
