"""The letters that a model writes: with or without optional marks, simplified or traditional."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from ngraft.text.scripts import HAN_CHARACTER

# A model keeps a kind of mark if this share of its words has one.
MIN_SHARE = 0.002
MIN_SHARE_OF_VOWELLED = 0.3
# Fewer words than this may lack an accent by chance.
MIN_WORDS_TO_LACK_ACCENTS = 500
ACCENTED = "[À-ÖØ-öø-ž]"
OPTIONAL = re.compile(
    "[\u064b-\u0652\u0670"  # Arabic vowels
    "\u0591-\u05bd\u05bf\u05c1\u05c2\u05c4\u05c5\u05c7]"  # Hebrew points
    "|(?<=[\u0400-\u04ff])[\u0300\u0301]"  # Cyrillic stress
)


@cache
def chinese_converter(conversion: str) -> Any:
    import opencc

    return opencc.OpenCC(conversion)


@cache
def _changes(conversion: str, character: str) -> bool:
    return bool(chinese_converter(conversion).convert(character) != character)


def in_script(text: str, conversion: str) -> str:
    """Return Chinese text after OpenCC's `t2s` or `s2t`."""
    needs_it = any(_changes(conversion, character) for character in set(text))
    return str(chinese_converter(conversion).convert(text)) if needs_it else text


def chinese_script(words: Sequence[str]) -> str | None:
    """The OpenCC conversion to the script of the likeliest words; None if they mix both."""
    common = set(HAN_CHARACTER.findall("".join(words[:3000])))
    traditional = sum(_changes("t2s", character) for character in common)
    simplified = sum(_changes("s2t", character) for character in common)
    if simplified > 3 * traditional:
        return "t2s"
    return "s2t" if traditional > 3 * simplified else None


def _unaccented() -> dict[int, str]:
    letters = (chr(code) for code in range(0xC0, 0x17F))
    return {ord(letter): unicodedata.normalize("NFD", letter)[0] for letter in letters}


def _bare(word: str) -> str:
    return OPTIONAL.sub("", word).replace("ё", "е")


@dataclass(frozen=True)
class Letters:
    """Which accents, optional marks and Chinese script a model's words use."""

    strips_marks: bool = False
    plain: dict[int, str] = field(default_factory=dict)  # for letters that the model never has
    chinese: str | None = None
    marked: dict[str, str] = field(default_factory=dict)  # a bare word: the model's, with marks

    @classmethod
    def of(cls, words: Sequence[str], language: str) -> "Letters":
        """Infer the letters from a vocabulary of folded words, likeliest first."""
        non_ascii = [word for word in words if not word.isascii()]

        def lacks(pattern: str) -> bool:
            if len(words) < MIN_WORDS_TO_LACK_ACCENTS:
                return False
            letter = re.compile(pattern)
            return sum(bool(letter.search(word)) for word in non_ascii) < MIN_SHARE * len(words)

        plain = _unaccented() if lacks(ACCENTED) else {}
        if language == "ru" and lacks("ё"):
            plain |= {ord("ё"): "е", ord("Ё"): "Е"}
        with_marks = sum(bool(OPTIONAL.search(word)) for word in non_ascii)
        vowelled = with_marks >= MIN_SHARE_OF_VOWELLED * len(words)
        known = set(words if non_ascii else ())
        marked = {
            bare: w for w in reversed(non_ascii) if (bare := _bare(w)) != w and bare not in known
        }
        chinese = chinese_script(non_ascii) if language == "zh" else None
        return cls(not vowelled, plain, chinese, marked)

    def write(self, text: str) -> str:
        """The text in the letters that the model uses."""
        if text.isascii():
            return text
        if self.strips_marks:
            text = OPTIONAL.sub("", text)
        if self.chinese:
            text = in_script(text, self.chinese)
        return text.translate(self.plain) if self.plain else text
