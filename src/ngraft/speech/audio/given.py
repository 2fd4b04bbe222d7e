"""Audio as programs hand it over: a path, a file's bytes, a file object, or samples."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from typing import IO

import numpy as np

from ngraft.errors import NgraftError
from ngraft.speech.audio.clips import Clip
from ngraft.speech.audio.decoding import BadAudio, Frame
from ngraft.util.arrays import Array
from ngraft.util.files import PathLike
from ngraft.util.temporary import unnamed_file

Audio = Clip | PathLike | bytes | IO[bytes] | Array | tuple[Array, int]
MAX_CHANNELS = 32
GIVEN = "The given audio"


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


@contextmanager
def as_clip(audio: Audio, sample_rate: int | None = None) -> Iterator[Clip]:
    """Yield the audio as a clip. A file's bytes are a file until the block ends."""
    if isinstance(audio, tuple):
        audio, sample_rate = audio
    if isinstance(audio, Clip | str | os.PathLike):
        yield audio if isinstance(audio, Clip) else Clip(os.fspath(audio))
    elif isinstance(audio, bytes | bytearray | memoryview) or hasattr(audio, "read"):
        with unnamed_file() as (stream, path):
            shutil.copyfileobj(audio if hasattr(audio, "read") else BytesIO(audio), stream)
            stream.flush()
            try:
                yield Clip(path)
            except BadAudio as error:
                raise BadAudio(str(error).replace(path, GIVEN)) from None
    elif sample_rate and sample_rate > 0:
        floats = _as_floats(np.asarray(audio)).astype(np.float32, copy=False)
        yield Clip(GIVEN, given=Frame(int(sample_rate), floats))
    else:
        raise NgraftError("An array of samples needs its rate. Give sample_rate, such as 16000.")
