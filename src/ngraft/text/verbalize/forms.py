"""The types and patterns that all verbalisers of written forms share."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

# Unlike \w, this leaves out the scripts that put no space around a number.
WORDLIKE = r"\dA-Za-zÀ-ÖØ-öø-ɏͰ-ӿ\u0900-\u0963"
NOT_IN_WORD = rf"(?![{WORDLIKE}'])"
ALONE = rf"(?<![{WORDLIKE}])(?<!\d[.,:/])"
WORD_AFTER = re.compile(r"\.? ?([^\W\d_]*)")
WORD_BEFORE = re.compile(r"([^\W\d_]*)\.? ?$")
LONGEST_WORD = 24


class Reading(NamedTuple):
    """The span of a written form, and its verbalisations, the usual one first.

    `ways` is empty if the form cannot be said.
    """

    start: int
    stop: int
    ways: list[str]


@dataclass(frozen=True)
class Form:
    """A kind of written form: its pattern, and the function that verbalises a match.

    `read` gives nothing if the match turns out to be something else.
    """

    pattern: re.Pattern[str]
    read: Callable[[re.Match[str]], list[str] | None]


def any_of(texts: Iterable[str]) -> str:
    """A pattern that matches any of the texts, preferring the longest."""
    return "|".join(map(re.escape, sorted(texts, key=len, reverse=True))) or "(?!)"


def word_after(match: re.Match[str]) -> str:
    word = WORD_AFTER.match(match.string, match.end())
    return word[1] if word else ""


def word_before(match: re.Match[str]) -> str:
    word = WORD_BEFORE.search(match.string, max(match.start() - LONGEST_WORD, 0), match.start())
    return word[1] if word else ""
