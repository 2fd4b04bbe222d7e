"""A temporary file for tables of integers that are not needed until later."""

import os
import tempfile
import threading
from collections.abc import Callable
from functools import partial
from typing import IO, Self

import numpy as np

from ngraft.errors import NgraftError
from ngraft.util.arrays import Array

HELD_BYTES = 4 << 20
Stored = Callable[[slice], Array]  # gives these rows
ALL = slice(None)


class ArraySpillFile:
    """Stores tables of 32-bit integers, to be read back by slices of rows.

    The first few megabytes stay in memory. The rest go to a file that ends with the process.
    """

    def __init__(self) -> None:
        self._held = 0
        self._file = list[IO[bytes]]()
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        for file in self._file:
            file.close()

    def put(self, table: Array) -> Stored:
        """Store a table, and return the function that reads rows of it."""
        with self._lock:
            if self._held + table.nbytes <= HELD_BYTES:
                self._held += table.nbytes
                return table.copy().__getitem__
            try:
                self._file = self._file or [tempfile.TemporaryFile(buffering=0)]  # noqa: SIM115
                start = self._file[0].tell()
                data = np.ravel(table).view(np.uint8).data
                while data:
                    data = data[self._file[0].write(data) :]
            except OSError as error:
                raise NgraftError(
                    f"{tempfile.gettempdir()}: the counts cannot be written here "
                    f"({error.strerror}). Set TMPDIR to a folder with more room."
                ) from error
        return partial(self._read, start, table.shape)

    def _read(self, start: int, shape: tuple[int, ...], part: slice) -> Array:
        rows = range(shape[0])[part]
        table = np.empty((len(rows), *shape[1:]), np.int32)
        start = start + rows.start * table[:1].nbytes
        data = table.ravel().view(np.uint8).data
        while data:
            size = os.preadv(self._file[0].fileno(), [data], start)
            start = start + size
            data = data[size:]
        return table
