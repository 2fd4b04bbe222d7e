"""The words that no query may hold."""

import re
from collections.abc import Callable, Iterable
from typing import TypeVar

from ngraft.corpus.consent import Privacy
from ngraft.text.everyday import EverydayWords
from ngraft.text.glossary import read_glossary
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.searchable import searchable
from ngraft.text.scripts import UNSPACED_CHARACTER
from ngraft.util.notes import note

Item = TypeVar("Item")
MIN_STEM = 5  # a withheld word of so many letters is also found inside longer ones
MAX_STEM = 40
PARTS = re.compile(r"[^\W\d_]+")


class Withheld:
    """Holds every text with a withheld word in it, also as a plural or in a compound."""

    def __init__(self, terms: Iterable[str], normalizer: Normalizer) -> None:
        self._words = {word for term in terms for word in searchable(term, normalizer)}

    @classmethod
    def of(cls, privacy: Privacy, keywords: Iterable[str], normalizer: Normalizer) -> "Withheld":
        """Withhold also the glossary's own words, unless the seed gives them as keywords."""
        language = normalizer.language
        path = privacy.glossary
        entries = read_glossary(path, language, privacy.glossary_format) if path else []
        asked = {word for keyword in keywords for word in keyword.split()}
        everyday = EverydayWords(language)
        listed = {word for entry in entries for word in searchable(entry.term, normalizer)} - asked
        own = (word for word in listed if not (word.isdecimal() or everyday.has([word])))
        return cls([*privacy.withhold, *own], normalizer)

    def _has_word(self, word: str) -> bool:
        parts = PARTS.findall(word)
        forms = [word, *parts, *(each.removesuffix("s") for each in [word, *parts])]
        forms += UNSPACED_CHARACTER.findall(word)
        for start in range(len(word)):
            stops = range(start + MIN_STEM, min(start + MAX_STEM, len(word)) + 1)
            forms += (word[start:stop] for stop in stops)
        return not self._words.isdisjoint([word.partition("'")[0], *forms])

    def __contains__(self, text: object) -> bool:
        return bool(self._words) and any(map(self._has_word, str(text).split()))

    def without(self, queries: Iterable[Item], text_of: Callable[[Item], str]) -> list[Item]:
        """Return the queries that may be asked, and say how many may not."""
        given = list(queries)
        allowed = [query for query in given if text_of(query) not in self]
        if len(allowed) < len(given):
            note(f"{len(given) - len(allowed):,} queries hold private words, and are not asked.")
        return allowed
