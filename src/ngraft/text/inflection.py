"""Telling a word's ending from its stem.

Two endings alternate if many of the language's words come with both. That needs no dictionary of
lemmas, so it holds for names too, and for each language that wordfreq has.
"""

import unicodedata
from bisect import bisect_left
from collections.abc import Iterator
from functools import cache, cached_property, lru_cache

from rapidfuzz.distance import Prefix

from ngraft.text.everyday import COMMON_WORD, EverydayWords
from ngraft.text.scripts import UNSPACED_CHARACTER

MIN_STEM = 3
MIN_TELLING_STEM = 4
MAX_LISTED_ENDING = 3
MAX_ENDING = 6
USUAL_ENDING = 4
COMMON_ENDINGS = 6
MIN_SHARED_STEMS = 5
MIN_SHARE = 0.12  # of the stems of the rarer ending
# Statistics would take Alexander and Alexandra, or Daniel and Daniela, for one word.
ENGLISH = ({"", "s", "es", "ed", "ing"}, {"e", "ed", "ing"}, {"y", "ies", "ied"})
ENGLISH_NAME_ENDINGS = ("", "e", "y")  # Williams is no form of William


def _unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFD", text) if not "\u0300" <= c <= "\u036f")


class Inflection:
    def __init__(self, language: str) -> None:
        self._language = language
        self._everyday = EverydayWords(language)
        self._stems_before = lru_cache(1 << 12)(self._find_stems)
        self.alternate = lru_cache(1 << 16)(self._alternate)

    @cached_property
    def _backwards(self) -> list[str]:
        return sorted(word[::-1] for word in self._everyday.table)

    def _find_stems(self, ending: str) -> frozenset[str]:
        tail = self._everyday.key(ending)[::-1]
        first, stop = (bisect_left(self._backwards, tail + end) for end in ("", "\uffff"))
        stems = (word[len(tail) :] for word in self._backwards[first:stop])
        return frozenset(stem for stem in stems if len(stem) >= MIN_TELLING_STEM)

    def _share_stems(self, one: str, other: str) -> bool:
        stems = self._stems_before(one), self._stems_before(other)
        return len(stems[0] & stems[1]) >= max(MIN_SHARED_STEMS, MIN_SHARE * min(map(len, stems)))

    def _alternate(self, listed: str, said: str) -> bool:
        """Whether a word that is listed with one ending may be said with the other."""
        if listed == said:
            return not listed
        if self._language == "en":
            return any({listed, said} <= endings for endings in ENGLISH)
        if self._language == "ko":
            return not listed and self._everyday.zipf(said) >= COMMON_WORD
        if not self._everyday.are_known:
            return len(listed) <= 1 and len(said) < USUAL_ENDING
        return any(self._share_stems(listed, each) for each in {said, _unaccented(said)} - {listed})

    def splits(self, listed: str) -> Iterator[tuple[str, str]]:
        """Yield the stems that a listed word may have, each with its ending, the longest first."""
        if len(listed) < 2 or UNSPACED_CHARACTER.match(listed[-1]):
            return
        yield listed, ""
        for cut in range(len(listed) - 1, max(len(listed) - MAX_LISTED_ENDING, MIN_STEM) - 1, -1):
            ending = listed[cut:]
            is_fixed = self._language == "en" and not listed.islower()
            if ending.islower() and (not is_fixed or ending in ENGLISH_NAME_ENDINGS):
                yield listed[:cut], ending

    def forms(self, listed: str, like: str) -> Iterator[tuple[str, str]]:
        """Yield each stem of a listed word that can take an ending of `like`, with that ending."""
        cuts = range(len(like), max(len(like) - MAX_ENDING, 2) - 1, -1)
        for stem, own in self.splits(listed):
            endings = (like[cut:].lower() for cut in cuts)
            yield from ((stem, ending) for ending in endings if self.alternate(own, ending))

    def is_form(self, word: str, listed: str) -> bool:
        word = word.lower()
        return word == listed.lower() or any(
            word.startswith(stem.lower())
            and len(word) - len(stem) <= MAX_ENDING
            and self.alternate(own, word[len(stem) :])
            for stem, own in self.splits(listed)
        )

    def may_be_form(self, word: str, listed: str) -> bool:
        """Whether it is a form, or a known word that differs only where an irregular one would."""
        if self.is_form(word, listed):
            return True
        shared = Prefix.similarity(word.lower(), listed.lower())
        least = max(MIN_TELLING_STEM, len(listed) - MAX_LISTED_ENDING, len(word) - USUAL_ENDING)
        return self._language != "en" and shared >= least and self._everyday.knows(word)

    def stem(self, listed: str) -> tuple[str, int]:
        """Return what all forms of a word begin with, and how many letters may follow that."""
        if self._language == "en":
            return listed, 0
        stems = [
            stem
            for stem, own in self.splits(listed)
            if not own or (len(stem) >= MIN_TELLING_STEM and self._is_ending(own))
        ]
        return (stems[-1], USUAL_ENDING) if stems else (listed, 0)

    @cached_property
    def _commonest_endings(self) -> list[str]:
        letters = {word[:1] for word in self._backwards}
        return sorted(sorted(letters), key=lambda letter: -len(self._stems_before(letter)))[
            :COMMON_ENDINGS
        ]

    def _is_ending(self, own: str) -> bool:
        others = [each for each in self._commonest_endings if each != own[0]]
        return len(own) < MAX_LISTED_ENDING and any(self.alternate(own, each) for each in others)


@cache
def inflection_of(language: str) -> Inflection:
    return Inflection(language)
