"""A hash table that numbers the words of a block of bytes, eight bytes at a step."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ngraft.util.arrays import Array
from ngraft.util.jit import compiled_bare

Result = TypeVar("Result")
Block = tuple[Array, Array]  # as bytes, and as chunks
Table = tuple[Array, Array, Array, Array]
NEWLINE = 10
CHUNK = 8
USUAL_WORDS = 1 << 16  # in a block; a table for so many stays in the processor's cache
ONE = np.uint64(1)
ONES = np.uint64(0x0101010101010101)
ABOVE_SPACE = ONES * np.uint64(33)
TOP_BITS = ONES * np.uint64(128)
MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
HASHED = np.uint64(1 << 63)


def chunks_of(buffer: Array, kind: str = "<u8") -> Array:
    """The eight bytes that start at each byte, as one number. The last seven bytes are spare."""
    return np.ndarray(len(buffer) - CHUNK + 1, kind, buffer, strides=(1,))


def as_block(text: bytes) -> Block:
    padded = np.frombuffer(text + bytes(CHUNK), np.uint8)
    return padded[:-CHUNK], chunks_of(padded)


class WordTable:
    """The arrays of a hash table with room for so many words and letters."""

    def __init__(self, words: int, letters: int) -> None:
        self.most_words = words
        self.most_letters = letters
        slots = np.zeros(2 << (words - 1).bit_length(), np.int32)
        self._ends = np.zeros(words + 2, np.int64)  # the number of words stands last
        self._letters = np.empty(letters, np.uint8)
        self.arrays: Table = (slots, np.empty(words, np.uint64), self._ends, self._letters)

    def __len__(self) -> int:
        return int(self._ends[-1])

    @property
    def letters(self) -> int:
        return int(self._ends[len(self)])

    def frozen(self) -> Table:
        """A copy that counts as full, so that threads can look words up but never add any."""
        slots, keys, ends, letters = self.arrays
        return slots.copy(), keys[: len(self)], ends.copy(), letters

    def spellings(self) -> bytes:
        """The words in their order, each with a newline."""
        return self._letters[: self.letters].tobytes()


def with_table(text: bytes, work: Callable[[Block, Table], Result]) -> tuple[Result, bytes]:
    """Run `work`, which calls `intern`, on a new table; return its result and the spellings.

    If the table fills up, the work is redone with a larger one.
    """
    block = as_block(text)
    words = min(USUAL_WORDS, len(text) + 1)
    while True:
        table = WordTable(words, len(text))
        result = work(block, table.arrays)
        if len(table) < words:
            return result, table.spellings()
        words *= 8


@compiled_bare
def is_blank(byte: int) -> bool:
    return byte == 32 or byte == 9 or byte == 13


@compiled_bare
def _scan(block: Block, start: int) -> tuple[int, np.uint64]:
    """Where the word ends, and its key: a short word's own bytes, else a hash marked HASHED."""
    stop = start
    key = np.uint64(0)
    while True:
        chunk = block[1][stop]
        low = (chunk - ABOVE_SPACE) & ~chunk & TOP_BITS  # exact for the first byte below 33
        mask = ((low & (~low + ONE)) >> np.uint64(7)) - ONE
        size = int(np.int64((mask & ONES) * ONES >> np.uint64(56)))
        key = key ^ (chunk & mask)
        stop = stop + size
        if size < CHUNK:
            if is_blank(block[0][stop]) or block[0][stop] == NEWLINE:
                return stop, key if stop - start == size else key | HASHED
            stop += 1  # a control character is part of the word
        key = (key ^ key >> np.uint64(29)) * MULTIPLIER + ONE


@compiled_bare
def _spells(text: Array, start: int, size: int, table: Table, number: int) -> bool:
    """Whether the bytes at `start` are the table's word of this number."""
    _, _, ends, letters = table
    if ends[number + 1] - ends[number] - 1 != size:
        return False
    differences = 0
    for offset in range(size):
        differences |= letters[ends[number] + offset] ^ text[start + offset]
    return not differences


@compiled_bare
def _append(text: Array, start: int, size: int, table: Table) -> int:
    _, _, ends, letters = table
    number = ends[-1]
    for offset in range(size):
        letters[ends[number] + offset] = text[start + offset]
    letters[ends[number] + size] = NEWLINE
    ends[number + 1] = ends[number] + size + 1
    ends[-1] = number + 1
    return int(number)


@compiled_bare
def intern(block: Block, start: int, table: Table) -> tuple[int, int]:
    """Read the word at `start`; return its number (-1 if the table is full) and where it ends."""
    slots, keys, ends, _ = table
    stop, key = _scan(block, start)
    mixed = (key ^ key >> np.uint64(29)) * MULTIPLIER
    slot = np.int64(mixed >> np.uint64(32)) & (len(slots) - 1)
    while slots[slot]:
        known = slots[slot] - 1
        if keys[known] == key and (
            key < HASHED or _spells(block[0], start, stop - start, table, known)
        ):
            return known, stop
        slot = (slot + 1) & (len(slots) - 1)
    if ends[-1] == len(keys):
        return -1, stop
    number = _append(block[0], start, stop - start, table)
    keys[number] = key
    slots[slot] = number + 1
    return number, stop
