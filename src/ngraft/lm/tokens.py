"""Turning blocks of bytes into word ids."""

from collections.abc import Iterable, Iterator

import numpy as np

from ngraft.lm.word_table import (
    NEWLINE,
    Block,
    Table,
    WordTable,
    as_block,
    intern,
    is_blank,
    with_table,
)
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled_bare
from ngraft.util.threads import line_blocks, ordered_map

BLOCK_BYTES = 1 << 20
LINE_END = -1


def sort_words(words: list[str]) -> tuple[list[str], Array]:
    """The distinct words, sorted, and the new id of each old one."""
    ordered = sorted(dict.fromkeys(words))  # a set would shuffle words that come sorted
    index = {word: number for number, word in enumerate(ordered)}
    return ordered, np.array([index[word] for word in words], np.int32)


@compiled_bare
def _split(block: Block, ids: Array, table: Table) -> int:
    text = block[0]
    position = 0
    count = 0
    while position < len(text):
        if text[position] == NEWLINE:
            ids[count] = LINE_END
            count += 1
            position += 1
        elif is_blank(text[position]):
            position += 1
        else:
            ids[count], position = intern(block, position, table)
            count += 1
    return count


class Vocabulary:
    """Numbers words in order of first sight, from the word lists of separate blocks."""

    def __init__(self, *first: str) -> None:
        self._table = WordTable(1, 0)
        self.add("".join(f"{word}\n" for word in first).encode())

    def __len__(self) -> int:
        return len(self._table)

    def spellings(self) -> list[bytes]:
        return self._table.spellings().split(b"\n")[:-1]

    def frozen(self) -> Table:
        """A snapshot of the table, in which threads can look words up but not add any."""
        return self._table.frozen()

    def add(self, spellings: bytes) -> Array:
        """Add a block's newline-terminated words, and return their ids."""
        table = self._table
        count = spellings.count(b"\n")
        words = len(table) + count
        letters = table.letters + len(spellings)
        if words > table.most_words or letters > table.most_letters:
            self._table = WordTable(2 * words, 2 * letters)
            self.add(table.spellings())
        ids = np.empty(2 * count, np.int32)  # each word is followed by a LINE_END
        _split(as_block(spellings), ids, self._table.arrays)
        return ids[::2].copy()

    def counts(self, ids: Array, earlier: Array | None = None) -> Array:
        """Per word so far, how often it is among the ids, added to the counts of earlier ones."""
        counts = np.bincount(ids[ids >= 0], minlength=len(self))
        if earlier is not None:
            counts[: len(earlier)] += earlier
        return counts


def _blocks(text: bytes) -> Iterator[bytes]:
    for block in line_blocks(text, b"\n", BLOCK_BYTES):
        yield block.removesuffix(b"\n") + b"\n"


def _split_block(text: bytes) -> tuple[Array, bytes]:
    ids = np.empty(len(text), np.int32)
    count, spellings = with_table(text, lambda block, table: _split(block, ids, table))
    return ids[:count], spellings


def _joined(lines: Iterable[str]) -> Iterator[bytes]:
    """Encode the lines into blocks of bytes.

    They are encoded one by one: in a joined string, one wide letter would quadruple the size.
    """
    block = bytearray()
    for line in lines:
        block += f"{line}\n".encode(errors="surrogatepass")
        if len(block) >= BLOCK_BYTES:
            yield bytes(block)
            block.clear()
    yield bytes(block)


def _numbered(blocks: Iterable[bytes], vocabulary: Vocabulary) -> Iterator[Array]:
    for ids, spellings in ordered_map(_split_block, blocks):
        yield np.append(vocabulary.add(spellings), np.int32(LINE_END)).take(ids)


def tokenise(text: bytes, vocabulary: Vocabulary) -> Array:
    """The word ids of UTF-8 text, with LINE_END after each line."""
    return np.concatenate([np.empty(0, np.int32), *_numbered(_blocks(text), vocabulary)])


def tokenise_lines(lines: Iterable[str], vocabulary: Vocabulary) -> Iterator[Array]:
    """The word ids of a text of any size, in blocks of whole lines, with LINE_END after each."""
    return _numbered(_joined(lines), vocabulary)
