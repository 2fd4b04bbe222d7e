"""Joining the words that a line's end has broken."""

import re
from functools import cache

from ngraft.util.paths import POCKETSPHINX_EN, lexicon_path

BROKEN = re.compile(
    r"(?<!\S)(?=\S{1,81}+[ \t]*+\n)"  # passes over all but a line's last word quickly
    r"(\S{0,40}?)([^\W\d_]{1,40})([-‐\xad])[ \t]*\n[ \t]*([^\W\d_]+)"
)
ENDS_IN_HYPHEN = re.compile(r"[-‐\xad][ \t]*\n")
WORD = re.compile(r"[^\W\d_]+(?:-[^\W\d_]+)*")
# "pre- and post-war", "Ein- und Ausgang"
CONJUNCTIONS = ("and", "or", "und", "oder", "bzw")


@cache
def _english() -> frozenset[str]:
    lines = lexicon_path(POCKETSPHINX_EN).read_text(encoding="utf-8").splitlines()
    return frozenset(line.partition(" ")[0] for line in lines)


def dehyphenated(text: str, language: str | None) -> str:
    """The text with the words that were hyphenated at a line's end joined again.

    A compound keeps its hyphen: one that the text has elsewhere, or that joins two words.
    """
    if not ENDS_IN_HYPHEN.search(text):
        return text
    words = set(WORD.findall(BROKEN.sub(" ", text).lower()))

    def is_word(word: str) -> bool:
        return word in words or (language in ("en", None) and word in _english())

    def joined(match: re.Match[str]) -> str:
        before, start, mark, end = match.groups()
        first = start.lower()
        second = end.lower()
        if second in CONJUNCTIONS and not is_word(first + second):
            return match[0]
        two_words = min(len(first), len(second)) > 2 and is_word(first) and is_word(second)
        compound = f"{first}-{second}" in words or (two_words and not is_word(first + second))
        named = end[0].isupper() and not start.isupper()
        hyphen = "-" if mark != "\xad" and (compound or named) else ""
        # The word moves down whole, as if it had never fitted.
        starts_line = match.start() == 0 or match.string[match.start() - 1] == "\n"
        new_line = "" if starts_line else "\n"
        return f"{new_line}{before}{start}{hyphen}{end}"

    return BROKEN.sub(joined, text)
