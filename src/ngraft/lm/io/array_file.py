"""Models as arrays, which pass between stages far faster than ARPA does."""

from typing import IO

import numpy as np
from backports import zstd

from ngraft.errors import NgraftError
from ngraft.lm.model import Level, Model
from ngraft.util.arrays import Array
from ngraft.util.files import PathLike, open_output

FORMAT = 2


def _pack(column: Array, stream: IO[bytes]) -> None:
    np.save(stream, np.frombuffer(zstd.compress(np.ascontiguousarray(column).data, 1), np.uint8))


def save(model: Model, path: PathLike) -> None:
    """Contexts rise in small steps and most back-offs are 0, so those two are compressed."""
    with open_output(path) as stream:
        np.save(stream, np.array([FORMAT, model.order]))
        np.save(stream, np.frombuffer("\n".join(model.words).encode(), np.uint8))
        for level in model.levels:
            _pack(np.diff(level.context, prepend=0).astype(np.int32), stream)
            np.save(stream, level.word)
            np.save(stream, level.logp)
            _pack(level.backoff.astype(np.float32, copy=False), stream)


def _level(stream: IO[bytes]) -> Level:
    context, word, logp, backoff = (np.load(stream) for _ in range(4))
    context = np.frombuffer(zstd.decompress(context.data), np.int32).cumsum(dtype=np.int32)
    backoff = np.frombuffer(zstd.decompress(backoff.data), np.float32).copy()
    return Level(context, word, logp, backoff)


def load(path: PathLike, max_order: int | None = None) -> Model:
    with open(path, "rb") as stream:
        version, order = np.load(stream)
        if version != FORMAT:
            raise NgraftError(f"{path}: stored by another ngraft. Delete the file, and run again.")
        words = np.load(stream).tobytes().decode().split("\n")
        return Model(words, [_level(stream) for _ in range(min(order, max_order or order))])
