"""Reading ARPA files. The header's counts are not trusted when memory is allocated."""

import logging
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import groupby

import numpy as np

from ngraft.errors import NgraftError
from ngraft.lm.entries import Entries, Pile
from ngraft.lm.io.assemble import MAX_FILE_ORDER, assemble
from ngraft.lm.model import Model
from ngraft.lm.tokens import Vocabulary
from ngraft.lm.word_table import NEWLINE, Block, Table, as_block, intern, is_blank, with_table
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled_bare
from ngraft.util.threads import ordered_map

log = logging.getLogger(__name__)
MAX_LINE_BYTES = 1 << 20
DATA_MARK = re.compile(rb"^[ \t]*\\data\\[ \t\r]*\n\s*(?=ngram)", re.MULTILINE | re.IGNORECASE)
COUNT_LINE = re.compile(rb"ngram\s+(\d{1,2})\s*=\s*(\d{1,18})\s*", re.IGNORECASE)
SECTION_MARK = re.compile(rb"\\(?:(\d{1,2})-grams:|end\\)[ \t\r]*\n", re.IGNORECASE)
POWERS_OF_TEN = 10.0 ** np.arange(-300, 301)
MINUS, PLUS, POINT, ZERO, LETTER_E, LETTER_I, LETTER_N = b"-+.0ein"


@dataclass
class _Block:
    order: int
    first_line: int
    lines: int
    text: bytes


@compiled_bare
def _digits(block: Array, position: int, value: float) -> tuple[float, int]:
    while ZERO <= block[position] <= ZERO + 9:
        value = value * 10 + (block[position] - ZERO)
        position += 1
    return value, position


@compiled_bare
def _number(block: Array, position: int) -> tuple[float, int]:
    """The field at `position` as a number (NaN if it is none), and the position after it."""
    sign = -1.0 if block[position] == MINUS else 1.0
    start = position + (block[position] == MINUS or block[position] == PLUS)
    if sign < 0 and block[start] | 32 == LETTER_I and block[start + 1] | 32 == LETTER_N:
        while block[start] > 32:
            start += 1
        return -np.inf, start
    value, position = _digits(block, start, 0.0)
    digits = position - start
    exponent = 0.0
    if block[position] == POINT:
        start = position + 1
        value, position = _digits(block, start, value)
        digits = digits + position - start
        exponent = float(start - position)
    if block[position] | 32 == LETTER_E:
        mark = block[position + 1]
        power, position = _digits(block, position + 1 + (mark in (MINUS, PLUS)), 0.0)
        exponent += -power if mark == MINUS else power
    if not 0 < digits < 200 or block[position] > 32:
        return np.nan, position
    return sign * value * POWERS_OF_TEN[int(min(max(exponent, -300.0), 300.0)) + 300], position


@compiled_bare
def _parse(both: Block, rows: Array, numbers: Array, table: Table) -> tuple[int, int]:
    """Fill in the entries. Return their number, and the offset of a bad line or -1."""
    block = both[0]
    order = rows.shape[1]
    position = 0
    count = 0
    while position < len(block):
        line = position
        field = 0
        while block[position] != NEWLINE:
            if is_blank(block[position]):
                position += 1
                continue
            if 1 <= field <= order:
                rows[count, field - 1], position = intern(both, position, table)
            else:
                value, position = _number(block, position)
                if np.isnan(value) or field > order + 1:
                    return count, line
                numbers[min(field, 1), count] = value
            field += 1
        if 0 < field <= order:
            return count, line
        count += field > 0
        position += 1
    return count, -1


def _whole_lines(chunks: Iterable[bytes], name: str) -> Iterator[bytes]:
    rest = b""
    for chunk in chunks:
        text = rest + chunk
        cut = text.rfind(b"\n") + 1
        rest = text[cut:]
        if len(rest) > MAX_LINE_BYTES:
            raise NgraftError(f"{name}: a line is longer than 1 MB. Give an ARPA file.")
        yield text[:cut]
    yield rest + b"\n"


def declared_counts(head: bytes) -> dict[int, int] | None:
    """The n-gram counts by order, if `head` is the start of an ARPA file."""
    if not (mark := DATA_MARK.search(head)):
        return None
    counts = {}
    position = mark.end()
    while line := COUNT_LINE.match(head, position):
        counts[int(line[1])] = int(line[2])
        position = line.end()
    return counts or None


def _blocks(chunks: Iterable[bytes], name: str) -> Iterator[_Block]:
    """Runs of entry lines, each within one section."""
    order = 0
    line = 1
    for number, text in enumerate(_whole_lines(chunks, name)):
        data = DATA_MARK.search(text) if number == 0 else None
        start = data.end() if data else 0
        line += text.count(b"\n", 0, start)
        marks = SECTION_MARK.finditer(text, start) if b"\\" in text else ()
        for mark in [*marks, None]:
            if mark and text[text.rfind(b"\n", 0, mark.start()) + 1 : mark.start()].strip():
                continue  # a word that looks like a mark
            stop = text.rfind(b"\n", 0, mark.start()) + 1 if mark else len(text)
            lines = int(np.count_nonzero(np.frombuffer(text, np.uint8)[start:stop] == NEWLINE))
            if order and lines:
                yield _Block(order, line, lines, text[start:stop])
            line += lines
            if mark is None:
                break
            if mark[1] is None:
                return
            if int(mark[1]) != order + 1 or order == MAX_FILE_ORDER:
                raise NgraftError(
                    f"{name}, line {line}: unexpected section of {int(mark[1])}-grams. Sections "
                    f"must run from 1 up to at most {MAX_FILE_ORDER}. Export the model again."
                )
            order += 1
            line += 1
            start = mark.end()
    raise NgraftError(
        f"{name}, line {line - 1}: the file is truncated (no \\end\\ mark). Copy it again."
    )


def _parse_block(block: _Block, name: str, known: Table | None) -> tuple[Entries, bytes | None]:
    """Parse a block into entries, and the spellings that their word ids refer to.

    The spellings are None if all the words are in `known`, whose ids are then used.
    """
    rows = np.empty((block.lines, block.order), np.int32)
    numbers = np.zeros((2, block.lines), np.float32)
    words = None
    if known:
        count, bad = _parse(as_block(block.text), rows, numbers, known)
    if not known or rows[:count].min(initial=0) < 0:
        (count, bad), words = with_table(
            block.text, lambda text, table: _parse(text, rows, numbers, table)
        )
    if bad >= 0:
        line = block.first_line + block.text.count(b"\n", 0, bad)
        excerpt = block.text[bad : block.text.index(b"\n", bad)][:80].decode(errors="replace")
        raise NgraftError(
            f"{name}, line {line}: expected a log probability, {block.order} word(s) and perhaps "
            f"a back-off weight, but found {excerpt!r}. Correct the line or export the model again."
        )
    return Entries(rows[:count], numbers[0, :count], numbers[1, :count]), words


def read_arpa(
    chunks: Iterable[bytes], declared: dict[int, int], name: str, language: str | None = None
) -> Model:
    """Read a file whose first chunk holds the whole header."""
    vocabulary = Vocabulary()
    piles = dict[int, Pile]()
    for n, section in groupby(_blocks(chunks, name), lambda block: block.order):
        parse = partial(_parse_block, name=name, known=vocabulary.frozen() if n > 1 else None)
        piles[n] = Pile(n, declared.get(n, 0))
        for entries, words in ordered_map(parse, section):
            if words is not None:
                entries.rows = vocabulary.add(words).take(entries.rows)
            piles[n].add(entries)
    orders = [piles.pop(n, Pile(n, 0)).entries for n in range(1, max(piles, default=0) + 1)]
    counted = {n: len(entries.rows) for n, entries in enumerate(orders, 1)}
    for n in sorted(counted.keys() | declared.keys()):
        if counted.get(n, 0) != declared.get(n, 0):
            log.warning(
                f"{name}: the header declares {declared.get(n, 0)} {n}-grams, but the file has "
                f"{counted.get(n, 0)}; using those."
            )
    return assemble(vocabulary.spellings(), orders, name, language)
