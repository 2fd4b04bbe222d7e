"""Writing ARPA files in the strict form that KenLM, PocketSphinx and Kaldi all load."""

from itertools import groupby
from typing import IO

import numpy as np

from ngraft.lm.entries import Entries, Listing
from ngraft.lm.model import Model
from ngraft.lm.word_table import CHUNK, chunks_of
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled_bare
from ngraft.util.threads import ordered_map, slices

TAB, NEWLINE, MINUS, POINT = b"\t\n-."
MILLION = 1_000_000
NUMBER_BYTES = 12
THREE_DIGITS = np.frombuffer(b"".join(b"%03d\0" % n for n in range(1000)), "<u4").astype(np.int64)


@compiled_bare
def _put_number(value: float, out: Array, position: int, after: int) -> int:
    """Write a number with six decimals, then the byte `after`; return the next position."""
    scaled = np.uint32(min(abs(value), 99.0) * 1e6 + 0.5)
    whole = scaled // np.uint32(MILLION)
    thousandths = scaled // np.uint32(1000)
    out[position] = MINUS
    position += 1 if value < 0 and scaled > 0 else 0
    out[position] = THREE_DIGITS[whole] >> (8 if whole > 9 else 16)
    position += 2 if whole > 9 else 1
    first = THREE_DIGITS[thousandths % np.uint32(1000)]
    second = THREE_DIGITS[scaled % np.uint32(1000)]
    out[position] = POINT | first << 8 | second << 32 | after << 56
    return position + CHUNK


@compiled_bare
def _format(
    rows: Array, logp: Array, backoff: Array, letters: Array, ends: Array, out: Array, always: bool
) -> int:
    """Write the entries to `out` as ARPA lines, and return their size in bytes.

    `letters` and `out` are views from `chunks_of`. Each word in `letters` ends with a space.
    """
    position = 0
    for entry in range(len(rows)):
        position = _put_number(logp[entry], out, position, TAB)
        for column in range(rows.shape[1]):
            start = ends[rows[entry, column]]
            stop = ends[rows[entry, column] + 1]
            out[position] = letters[start]
            for offset in range(CHUNK, stop - start, CHUNK):
                out[position + offset] = letters[start + offset]
            position += stop - start
        if always or abs(backoff[entry]) >= 0.5 / MILLION:
            out[position - 1] = TAB
            position = _put_number(backoff[entry], out, position, NEWLINE)
        else:
            out[position - 1] = NEWLINE
    return position


def write_arpa(model: Model | Listing, stream: IO[bytes]) -> None:
    model = Listing.of(model) if isinstance(model, Model) else model
    spellings = [f"{word} ".encode() for word in model.words]
    letters = chunks_of(np.frombuffer(b"".join([*spellings, bytes(CHUNK)]), np.uint8), "<i8")
    sizes = np.array([len(spelling) for spelling in spellings], np.int32)
    ends = np.concatenate([[0], np.cumsum(sizes)])
    del spellings

    def lines(block: Entries) -> tuple[int, memoryview]:
        rows = block.rows
        n = block.rows.shape[1]
        out = np.empty(sizes.take(rows).sum() + (len(rows) + 1) * 2 * NUMBER_BYTES, np.uint8)
        # pyctcdecode overlooks a word that has no back-off weight.
        always_backoff = n == 1 and len(model.counts) > 1
        size = _format(
            rows, block.logp, block.backoff, letters, ends, chunks_of(out, "<i8"), always_backoff
        )
        return n, out[:size].data

    header = "".join(f"ngram {n}={count}\n" for n, count in enumerate(model.counts, 1))
    stream.write(f"\\data\\\n{header}".encode())
    blocks = (b.take(part) for b in model.blocks for part in slices(len(b.rows)))
    for n, section in groupby(ordered_map(lines, blocks), lambda pair: pair[0]):
        stream.write(f"\n\\{n}-grams:\n".encode())
        for _, text in section:
            stream.write(text)
    stream.write(b"\n\\end\\\n")
