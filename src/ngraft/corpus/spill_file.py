"""Values that wait on disk, so that a corpus need not fit in memory."""

import multiprocessing
import os
import pickle
import tempfile
import weakref
from pathlib import Path
from typing import Generic, NamedTuple, TypeVar

Value = TypeVar("Value")


class Place(NamedTuple):
    """Where a value lies in a spill file, in bytes."""

    offset: int
    size: int


class ObjectSpillFile(Generic[Value]):
    """A temporary file of values that do not fit in memory. Forked workers may append to it."""

    def __init__(self, folder: Path | None = None) -> None:
        self._file = tempfile.TemporaryFile(dir=folder, buffering=0)  # noqa: SIM115
        self._size = multiprocessing.get_context("fork").Value("q")
        weakref.finalize(self, self._file.close)

    def put(self, value: Value) -> Place:
        rest = memoryview(pickle.dumps(value))
        with self._size.get_lock():
            place = Place(self._size.value, len(rest))
            self._size.value = end = place.offset + place.size
        while rest:
            rest = rest[os.pwrite(self._file.fileno(), rest, end - len(rest)) :]
        return place

    def get(self, place: Place) -> Value:
        value: Value = pickle.loads(os.pread(self._file.fileno(), place.size, place.offset))
        return value
