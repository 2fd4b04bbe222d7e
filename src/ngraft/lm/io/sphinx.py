"""Reading CMU Sphinx's two binary formats, the trie and the older DMP.

PocketSphinx 5.1.1 crashes on exporting its own English model, whose header overstates the
bigram count, so the files are read directly and the trie's pointers are trusted over the header.
"""

from typing import Any

import numpy as np

from ngraft.errors import NgraftError
from ngraft.lm.entries import Entries
from ngraft.lm.io.assemble import MAX_FILE_ORDER, assemble
from ngraft.lm.model import Model
from ngraft.util.arrays import Array

TRIE_MAGIC = b"Trie Language Model"
DMP_MAGIC = b"Darpa Trigram LM\0"
TO_LOG10 = np.float32(np.log10(1.0001))
CODE_BITS = 16
DMP_SEGMENT_BITS = 9


class _Cursor:
    """Reads arrays from a file's bytes, checking every size against what is there."""

    def __init__(self, data: bytes, name: str, position: int) -> None:
        self.data = data
        self.name = name
        self.position = position
        self.endian = "<"

    def require(self, condition: Any, problem: str) -> None:
        if not condition:
            raise NgraftError(
                f"{self.name}: this Sphinx binary model is truncated or damaged ({problem}). "
                "Copy it again, or give the model as ARPA."
            )

    def array(self, kind: str, count: int) -> Array:
        dtype = np.dtype(kind).newbyteorder("<" if self.endian == "<" else ">")
        start = self.position
        self.position = self.position + dtype.itemsize * count
        self.require(count >= 0 and self.position <= len(self.data), f"at byte {start}")
        return np.frombuffer(self.data, dtype, count, start)

    def integer(self, kind: str = "i4") -> int:
        return int(self.array(kind, 1)[0])

    def sized(self, kind: str) -> Array:
        """Read an array that is preceded by its length."""
        return self.array(kind, self.integer())

    def words(self, count: int) -> list[bytes]:
        words = self.sized("u1").tobytes().split(b"\0")[:-1]
        self.require(len(words) == count, "wrong number of words")
        self.require(all(word.split() == [word] for word in words), "an empty or broken word")
        return words

    def parents(self, pointers: Array, most: int) -> Array:
        """The parent of each child, from each parent's pointer to its first child."""
        sizes = np.diff(pointers.astype(np.int64))
        self.require(pointers[0] == 0 and pointers[-1] <= most, "a pointer out of range")
        self.require((sizes >= 0).all(), "pointers out of order")
        return np.repeat(np.arange(len(sizes), dtype=np.int32), sizes.astype(np.int64))

    def pick(self, table: Array, index: Array) -> Array:
        self.require(not len(index) or index.max() < len(table), "an index out of range")
        return table[index]

    def model(self, orders: list[Entries], language: str | None) -> Model:
        """Read the word list that ends the file, check the entries and assemble the model."""
        words = self.words(len(orders[0].rows))
        for entries in orders:
            self.require(entries.rows.max(initial=0) < len(words), "a word out of range")
            self.require(not np.isnan(entries.logp).any(), "a probability is not a number")
            self.require(not np.isnan(entries.backoff).any(), "a weight is not a number")
            entries.logp = entries.logp.astype(np.float32)
            entries.backoff = entries.backoff.astype(np.float32)
        return assemble(words, orders, self.name, language)


def _bit_field(packed: Array, count: int, stride: int, offset: int, width: int) -> Array:
    windows = np.ndarray(len(packed) - 7, "<u8", packed, strides=(1,))
    bits = np.arange(count, dtype=np.int64) * stride + offset
    return (windows[bits >> 3].view(np.int64) >> (bits & 7)) & ((1 << width) - 1)


@np.errstate(invalid="ignore")
def read_trie(data: bytes, name: str, language: str | None = None) -> Model:
    cursor = _Cursor(data, name, len(TRIE_MAGIC))
    order = cursor.integer("u1")
    cursor.require(1 <= order <= MAX_FILE_ORDER, f"order {order}")
    counts = [cursor.integer("u4") for _ in range(order)]
    if order > 1:
        cursor.integer()
    tables = [cursor.array("f4", 1 << CODE_BITS) * TO_LOG10 for _ in range(2 * order - 3)]
    unigrams = cursor.array("f4,f4,u4", counts[0] + 1)
    rows = np.arange(counts[0], dtype=np.int32)[:, None]
    orders = [Entries(rows, unigrams["f0"][:-1] * TO_LOG10, unigrams["f1"][:-1] * TO_LOG10)]
    pointers = unigrams["f2"]
    word_bits = counts[0].bit_length()
    for n in range(2, order + 1):
        code_bits = CODE_BITS if n == order else 2 * CODE_BITS
        pointer_bits = 0 if n == order else counts[n].bit_length()
        stride = word_bits + code_bits + pointer_bits
        packed = cursor.array("u1", ((counts[n - 1] + 1) * stride + 7) // 8 + 8)
        parents = cursor.parents(pointers, counts[n - 1])
        size = len(parents)
        # The trie runs backwards: a child puts a word in front of its parent.
        first_words = _bit_field(packed, size, stride, 0, word_bits).astype(np.int32)
        rows = np.column_stack([first_words, rows[parents]])
        codes = _bit_field(packed, size, stride, word_bits, code_bits)
        logp = tables[2 * n - 4][codes >> (code_bits - CODE_BITS)]
        backoff = np.zeros(size)
        if n < order:
            backoff = tables[2 * n - 3][codes & ((1 << CODE_BITS) - 1)]
            pointers = _bit_field(packed, size + 1, stride, word_bits + code_bits, pointer_bits)
        orders.append(Entries(rows, logp, backoff))
    return cursor.model(orders, language)


@np.errstate(invalid="ignore")
def read_dmp(data: bytes, name: str, language: str | None = None) -> Model:
    cursor = _Cursor(data, name, 4 + len(DMP_MAGIC))
    cursor.endian = "<" if data[0] else ">"
    cursor.sized("u1")  # the name of the file that it was made from
    words = cursor.integer()
    if words <= 0:  # a version number; a time and a description come before the counts
        cursor.integer()
        while len(cursor.sized("u1")):
            pass
        words = cursor.integer()
    bigram_count = cursor.integer()
    trigram_count = cursor.integer()
    cursor.require(words > 0 and bigram_count >= 0, "impossible counts")
    unigrams = cursor.array("i4,f4,f4,u4", words + 1)
    rows = np.arange(words, dtype=np.int32)[:, None]
    orders = [Entries(rows, unigrams["f1"][:-1], unigrams["f2"][:-1])]
    if bigram_count:
        bigrams = cursor.array("u2,u2,u2,u2", bigram_count + 1)
        trigrams = cursor.array("u2,u2", trigram_count)
        parents = cursor.parents(unigrams["f3"], bigram_count)
        cursor.require(len(parents) == bigram_count, "wrong number of bigrams")
        rows = np.column_stack([parents, bigrams["f0"][:-1]])
        logp = cursor.pick(cursor.sized("f4"), bigrams["f1"][:-1])
        orders.append(Entries(rows, logp, np.zeros(bigram_count)))
        if trigram_count:
            orders[1].backoff = cursor.pick(cursor.sized("f4"), bigrams["f2"][:-1])
            logp = cursor.pick(cursor.sized("f4"), trigrams["f1"])
            bases = cursor.pick(cursor.sized("i4"), np.arange(len(bigrams)) >> DMP_SEGMENT_BITS)
            parents = cursor.parents(bases + bigrams["f3"], trigram_count)
            cursor.require(len(parents) == trigram_count, "wrong number of trigrams")
            rows = np.column_stack([rows[parents], trigrams["f0"]])
            orders.append(Entries(rows, logp, np.zeros(trigram_count)))
    return cursor.model(orders, language)
