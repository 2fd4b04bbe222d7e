"""Favouring listed terms in a search, letter by letter and in any letter case.

After Zhao et al., "Shallow-Fusion End-to-End Contextual Biasing": a word earns the boost as it
goes, so that it survives pruning, and pays it back if it ends otherwise.
"""

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import regex

NATS_PER_LETTER = 1.2
FREE_LETTERS = 2  # so many start any word
MAX_NATS = 7.0
NO_TERM = "\0"  # the state inside a word that no term starts like
BETWEEN_WORDS = regex.compile(r"[^\w'\0]+")


class Boosted(NamedTuple):
    stem: str  # a term, or its start if it is inflected
    ending_letters: int  # at most, that the audio may add
    scale: float


def _plain(text: str) -> str:
    return BETWEEN_WORDS.sub(" ", text.casefold().replace("’", "'"))


def _reward(letters: int, scale: float) -> float:
    return scale * min(NATS_PER_LETTER * max(letters - FREE_LETTERS, 0), MAX_NATS)


class TermBooster:
    """A `TokenScorer` whose state is the text since a term may have begun."""

    start = ""

    def __init__(self, terms: Iterable[Boosted]) -> None:
        self._begun: dict[str, float] = {}  # what each start of a term has earned
        self._stems: dict[str, tuple[float, int]] = {}
        for text, ending_letters, scale in terms:
            stem = _plain(text).strip()
            letters = 0
            for size, letter in enumerate(stem, 1):
                letters += letter != " "
                reward = _reward(letters, scale)
                self._begun[stem[:size]] = max(self._begun.get(stem[:size], 0), reward)
            if stem:
                whole = _reward(letters, scale), ending_letters
                self._stems[stem] = max(self._stems.get(stem, whole), whole)
        self._longest_ending = max((letters for _, letters in self._stems.values()), default=0)
        self.advance = lru_cache(1 << 16)(self._advance)

    def _as_term(self, text: str) -> float | None:
        """Return the reward of a text that is a whole term, with an ending or with 's."""
        text = text.removesuffix("'s").removesuffix("'")
        for size in range(min(self._longest_ending, len(text)) + 1):
            stem = text[: len(text) - size]
            if " " in text[len(stem) :]:
                break
            if stem in self._stems and size <= self._stems[stem][1]:
                return self._stems[stem][0]
        return None

    def _credit(self, text: str) -> float | None:
        return self._begun[text] if text in self._begun else self._as_term(text)

    def _settle_first(self, text: str) -> tuple[float, str]:
        """Take off the longest term that the text starts with, or else its first word."""
        *words, last = text.split(" ")
        for count in range(len(words), 0, -1):
            if (reward := self._as_term(" ".join(words[:count]))) is not None:
                return reward, " ".join([*words[count:], last])
        return 0.0, " ".join([*words[1:], last])

    def _advance(self, state: str, piece: bytes) -> tuple[float, str]:
        text = _plain(state + piece.decode(errors="ignore")).lstrip()
        gain = -(self._credit(state) or 0.0)
        while (credit := self._credit(text)) is None and " " in text:
            reward, text = self._settle_first(text)
            gain += reward
        return (gain, text and NO_TERM) if credit is None else (gain + credit, text)

    def finish(self, state: str) -> float:
        return self.advance(state, f" {NO_TERM}".encode())[0]

    def count(self, text: str) -> int:
        """Return how many of a text's words are boosted ones."""
        return sum(self._as_term(word) is not None for word in _plain(text).split())
