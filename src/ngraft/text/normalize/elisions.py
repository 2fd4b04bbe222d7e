"""Where a model splits a word at its apostrophe: "l' eau", "l eau" or "it 's"."""

import re
from collections.abc import Collection
from dataclasses import dataclass

ELIDED = re.compile(r"(?:[cdjlmnst]|\w*qu|un|\w*ll|quest)'", re.IGNORECASE)
CLITIC = re.compile(r"(?<=\w)(?:n't|'(?:s|re|ve|ll|d|m))$", re.IGNORECASE)
ELIDING_LANGUAGES = ("fr", "it", "ca")
# A model that splits still has a few whole words, such as "aujourd'hui" and "d'accord".
MAX_WHOLE_PER_PART = 10


@dataclass(frozen=True)
class Elisions:
    """How a model splits words at apostrophes."""

    words: Collection[str]  # the model's, folded
    leading: str | None  # what ends a leading part, if those are split off
    trailing: bool

    @classmethod
    def of(cls, words: Collection[str], language: str) -> "Elisions | None":
        """Infer the splitting from a folded vocabulary; None if the model does not split."""
        marked = [word for word in words if "'" in word]
        parts = sum(bool(ELIDED.fullmatch(word)) for word in marked)
        whole = sum(bool(ELIDED.match(word)) for word in marked) - parts
        leading = None
        if language != "en" and parts and whole <= MAX_WHOLE_PER_PART * parts:
            leading = "'"
        elif language in ELIDING_LANGUAGES and not whole and "l" in words:
            leading = ""
        with_clitic = sum(bool(CLITIC.search(word)) for word in marked)
        trailing = "'s" in words and with_clitic <= MAX_WHOLE_PER_PART
        return cls(words, leading, trailing) if leading is not None or trailing else None

    def split(self, word: str) -> list[str]:
        if "'" not in word or word.lower() in self.words:
            return [word]
        if self.leading is not None and (part := ELIDED.match(word)) and part.end() < len(word):
            return [part[0][:-1] + self.leading, *self.split(word[part.end() :])]
        if self.trailing and (clitic := CLITIC.search(word)):
            cut = clitic.start() if clitic[0].lower() in self.words else word.rindex("'")
            return [word[:cut], word[cut:]]
        return [word]
