"""Writing systems."""

import re
import unicodedata
from collections import Counter
from functools import cache

import regex

HAN = "\u3005\u3007\u3400-\u9fff\uf900-\ufaff\U00020000-\U000323af"
KANA = "\u3041-\u3096\u30a1-\u30fa\u30fc"
# Thai, Lao, Burmese and Khmer are written without spaces too.
UNSPACED = f"{HAN}{KANA}\u0e01-\u0e4e\u0e81-\u0ece\u1000-\u103f\u1780-\u17d3"
HAN_CHARACTER = re.compile(f"[{HAN}]")
KANA_CHARACTER = re.compile(f"[{KANA}]")
UNSPACED_CHARACTER = re.compile(f"[{UNSPACED}]")
SPACE_BETWEEN_UNSPACED = re.compile(f"(?<=[{UNSPACED}]) (?=[{UNSPACED}])")
NEEDLESS_SPACE = regex.compile(
    rf"(?<=[{UNSPACED}]\p{{P}}*) (?=\p{{P}}*[{UNSPACED}])"
    r"|(?<=[，。！？；：、）」』][”’]?) | (?=[，。！？；：、（「『])"
)
# Each character of an unspaced script is a word. Punctuation stays with the word before it.
WRITTEN_WORD = regex.compile(rf"\p{{P}}*[{UNSPACED}][\p{{M}}\p{{P}}]*|[^\s{UNSPACED}]+")


def join_unspaced(text: str) -> str:
    """Undo the spacing of tokens in scripts that are written without it."""
    if text.isascii() or not UNSPACED_CHARACTER.search(text):
        return text
    return SPACE_BETWEEN_UNSPACED.sub("", text)


def join_prose(text: str) -> str:
    """Undo the spacing of tokens in such scripts, and around their punctuation."""
    return text if text.isascii() else NEEDLESS_SPACE.sub("", text)


def length_in_words(text: str) -> float:
    """Roughly how many words the text has; two unspaced characters count as one."""
    if text.isascii():
        return len(text.split())
    rest, characters = UNSPACED_CHARACTER.subn(" ", text)
    return len(rest.split()) + characters / 2


@cache
def script_of(character: str) -> str | None:
    """A letter's script, such as LATIN, CYRILLIC, DEVANAGARI or CJK; None for a non-letter."""
    if unicodedata.category(character)[0] != "L" and unicodedata.category(character) != "Mc":
        return None
    script = unicodedata.name(character, "CJK").split()[0]
    return "CJK" if KANA_CHARACTER.match(character) else script


def script_counts(text: str) -> Counter[str]:
    """How much of the text is in each script, in letters."""
    counts: Counter[str] = Counter()
    for character, count in Counter(text).items():
        if script := script_of(character):
            counts[script] += count * (3 if script == "CJK" else 1)  # as much text as 3 letters
    return counts
