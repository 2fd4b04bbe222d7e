"""The words of a line that a person might say, without its addresses, code and handles."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import regex

from ngraft.text.scripts import UNSPACED

MAX_LETTERS = 28
MAX_CODE_SHARE = 0.34  # of a line's chunks; with more, the line is code
UNSPACED_RUN = regex.compile(f"[{UNSPACED}]+")
INLINE_CODE = regex.compile(r"`[^`]*`")
WIDE_MARK = regex.compile(r"[，。、；：？！（）《》「」【】—–]")
CHUNK = regex.compile(
    r"""([(\["“„«‘'*]*)(?:\p{L}{1,4}['’](?=\p{Lu})(?<!O['’]))?"""
    r"""(\p{L}[\p{L}\p{M}\d]*(?:[-'’][\p{L}\p{M}\d]+)*?(?:\+\+|#|\.js)?)(['’]s)?"""
    r"""([)\]"”“»’'*,;®™]*)([.:?!…]*)[)\]"”“»’']*"""
)
CODE = regex.compile(r"[_=/\\@<>{}$|%~]|^-+\w|\w[.(\[]\w|\(\)|::")
SERIAL = regex.compile(r"(?i)^(?=.*\d)[\da-f]{6,}$|\d\D+\d+\D+\d")  # a hash or a serial number


class WrittenToken(NamedTuple):
    word: str  # empty if nobody would say it
    is_code: bool
    parts_before: bool  # from the word before it
    parts_after: bool
    ends_sentence: bool


@lru_cache(1 << 18)
def _token(chunk: str) -> WrittenToken:
    found = CHUNK.fullmatch(chunk)
    if not found or len(found[2]) > MAX_LETTERS or SERIAL.search(found[2]):
        is_code = bool(CODE.search(chunk))
        return WrittenToken("", is_code, True, True, chunk[-1] in ".:?!" or not chunk[-1].isalnum())
    return WrittenToken(found[2], False, bool(found[1]), any(found.group(3, 4, 5)), bool(found[5]))


def tokens_of(line: str) -> list[WrittenToken]:
    """Return the tokens of the scripts that have spaces; none for a line of code."""
    if "`" in line:
        line = INLINE_CODE.sub(" 0 ", line)
    if not line.isascii():
        line = WIDE_MARK.sub(" , ", UNSPACED_RUN.sub(" 0 ", line))
    tokens = list(map(_token, line.split()))
    return [] if sum(token.is_code for token in tokens) > MAX_CODE_SHARE * len(tokens) else tokens


def spoken_text(line: str) -> str:
    """Return a line with a comma in place of each address, handle and piece of code."""
    return " ".join("," if c.isascii() and _token(c).is_code else c for c in line.split())


def unspaced_runs(line: str) -> Iterator[str]:
    return iter(() if line.isascii() else UNSPACED_RUN.findall(line))
