"""Audio as programs hand it over: a path, a file's bytes, a file object, or samples."""

import os
import shutil
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO

import numpy as np

from ngraft.errors import NgraftError
from ngraft.speech.audio.clips import Clip
from ngraft.speech.audio.decoding import BadAudio
from ngraft.util.arrays import Array
from ngraft.util.files import PathLike
from ngraft.util.temporary import scratch_folder

Audio = Clip | PathLike | bytes | IO[bytes] | Array | tuple[Array, int]
MAX_CHANNELS = 32
AU_FLOAT = 6
AU_ANY_LENGTH = 0xFFFFFFFF


def _as_floats(samples: Array) -> Array:
    """Return the samples from -1 to 1, with a column per channel."""
    if samples.ndim == 2 and 0 < len(samples) <= MAX_CHANNELS < samples.shape[1]:
        samples = samples.T
    has_channels = samples.ndim == 2 and 0 < samples.shape[1] <= MAX_CHANNELS
    is_pcm = samples.dtype.name in ("int16", "int32")
    if not (samples.ndim == 1 or has_channels) or not (is_pcm or samples.dtype.kind == "f"):
        raise NgraftError(
            f"An array of {samples.dtype} with the shape {samples.shape} is no audio. Give floats, "
            "int16 or int32, with one axis for time and at most one for channels."
        )
    columns = samples if has_channels else samples[:, None]
    return columns / np.float32(2 ** (8 * samples.itemsize - 1)) if is_pcm else columns


def _write_samples(samples: Array, rate: int | None, stream: IO[bytes]) -> None:
    """Write Sun's AU format, which holds floats of any length."""
    if not rate or rate < 0:
        raise NgraftError("An array of samples needs its rate. Give sample_rate, such as 16000.")
    floats = _as_floats(samples)
    stream.write(
        struct.pack(">4s5I", b".snd", 24, AU_ANY_LENGTH, AU_FLOAT, int(rate), floats.shape[1])
    )
    stream.write(floats.astype(">f4").tobytes())


@contextmanager
def as_clip(audio: Audio, sample_rate: int | None = None) -> Iterator[Clip]:
    """Yield the audio as a clip. What is not a file yet is one until the block ends."""
    if isinstance(audio, Clip | str | os.PathLike):
        yield audio if isinstance(audio, Clip) else Clip(os.fspath(audio))
        return
    if isinstance(audio, tuple):
        audio, sample_rate = audio
    with scratch_folder() as folder:
        path = folder / "audio"
        with path.open("wb") as stream:
            if isinstance(audio, bytes | bytearray | memoryview):
                stream.write(audio)
            elif hasattr(audio, "read"):
                shutil.copyfileobj(audio, stream)
            else:
                _write_samples(np.asarray(audio), sample_rate, stream)
        try:
            yield Clip(str(path))
        except BadAudio as error:
            raise BadAudio(str(error).replace(str(path), "The given audio")) from None
