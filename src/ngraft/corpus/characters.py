"""Counting kinds of characters in many texts at once."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ngraft.text.scripts import HAN_CHARACTER, UNSPACED_CHARACTER
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled_bare

KINDS: tuple[Callable[[str], object], ...] = (
    *(" ".__eq__, str.isdecimal, str.isalnum, HAN_CHARACTER.match, UNSPACED_CHARACTER.match),
    str.isspace,
)
WORDS = len(KINDS) - 1  # the kinds before it are counted as they are
UNSPACED = 1 << WORDS - 1
WHITE = 1 << WORDS
KNOWN = 1 << len(KINDS)
_flags = np.zeros(0x110000, np.uint8)  # per character, a bit per kind; filled as they turn up


class Tally(NamedTuple):
    """How many characters of each kind a text has, and how many words between spaces."""

    spaces: int
    digits: int
    alphanumeric: int
    han: int
    unspaced: int
    spaced_words: int


@compiled_bare
def _count(codes: Array, ends: Array, flags: Array, tallies: Array) -> None:
    start = 0
    for text, end in enumerate(ends):
        in_word = False
        for code in codes[start:end]:
            for kind in range(WORDS):
                tallies[text, kind] += flags[code] >> kind & 1
            was_in_word = in_word
            in_word = not flags[code] & (WHITE | UNSPACED)
            tallies[text, WORDS] += in_word and not was_in_word
        start = end


def tally(texts: Sequence[str]) -> list[Tally]:
    """Count the kinds of characters in each of the texts."""
    codes = np.frombuffer("".join(texts).encode("utf-32-le", "surrogatepass"), np.uint32)
    for code in np.unique(codes[_flags.take(codes) == 0]).tolist():
        _flags[code] = KNOWN | sum(bool(test(chr(code))) << bit for bit, test in enumerate(KINDS))
    ends = np.cumsum([*map(len, texts)], dtype=int)
    tallies = np.zeros((len(texts), WORDS + 1), int)
    _count(codes, ends, _flags, tallies)
    return list(map(Tally._make, tallies.tolist()))
