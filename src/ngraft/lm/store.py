"""Models as plain arrays, which pass between stages far faster than ARPA does."""

import numpy as np

from ngraft.errors import NgraftError
from ngraft.files import PathLike, open_output
from ngraft.lm.model import Level, Model

FORMAT = 1
COLUMNS = ("context", "word", "logp", "backoff")


def save(model: Model, path: PathLike) -> None:
    with open_output(path) as stream:
        np.save(stream, np.array([FORMAT, model.order]))
        np.save(stream, np.frombuffer("\n".join(model.words).encode(), np.uint8))
        for level in model.levels:
            for column in COLUMNS:
                np.save(stream, getattr(level, column))


def load(path: PathLike, max_order: int | None = None) -> Model:
    with open(path, "rb") as stream:
        version, order = np.load(stream)
        if version != FORMAT:
            raise NgraftError(f"{path}: stored by a newer ngraft. Upgrade, or delete the file.")
        words = np.load(stream).tobytes().decode().split("\n")
        order = min(order, max_order or order)
        return Model(words, [Level(*(np.load(stream) for _ in COLUMNS)) for _ in range(order)])
