"""How a model spells its words, so that new text can be spelt alike."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field

from ngraft.text.casing import Case, lower, upper, vocabulary_case
from ngraft.text.normalize.elisions import Elisions
from ngraft.text.normalize.letters import Letters
from ngraft.text.scripts import UNSPACED_CHARACTER

# The non-joiner is part of the spelling in these languages; elsewhere it only shapes letters.
ZWNJ_LANGUAGES = ("fa", "ps", "ku", "ckb")
ZWNJ = "\u200c"
ZWJ = "\u200d"
MAX_UNSPACED_WORD = 12


def fold(word: str, language: str | None) -> str:
    """The form in which two spellings of one word are equal."""
    if word.isascii():
        return lower(word, language)
    word = lower(unicodedata.normalize("NFC", word), language).replace("’", "'").replace(ZWJ, "")
    return word if language in ZWNJ_LANGUAGES else word.replace(ZWNJ, "")


@dataclass
class Orthography:
    """A model's spelling: its case, compounds, letters, elisions and word segmentation."""

    language: str
    case: Case | None = None
    spellings: dict[str, str] = field(default_factory=dict)  # folded word: the likeliest form
    other_cases: frozenset[str] = frozenset()  # the less likely forms, such as Essen beside essen
    compounds: frozenset[str] = frozenset()  # hyphenated words that the model keeps whole
    respells: bool = False  # whether any spelling differs from its folded form
    longest_unspaced: int = 1
    letters: Letters = field(default_factory=Letters)
    elisions: Elisions | None = None  # None if the model keeps "l'eau" whole

    @classmethod
    def of(
        cls, words: Iterable[str], language: str, compounds: Iterable[str] | None = None
    ) -> "Orthography":
        """Infer the orthography from a vocabulary, likeliest word first."""
        vocabulary = [word for word in words if word[0] != "<"]
        joined = "\n".join(reversed(vocabulary))
        plain = joined.isascii() and joined.islower()  # the usual case, and much quicker
        folded = reversed(vocabulary) if plain else (fold(w, language) for w in vocabulary[::-1])
        spellings = dict(zip(folded, reversed(vocabulary), strict=True))
        if compounds is None:
            compounds = (word for word in vocabulary if "-" in word[1:-1])
        unspaced = [
            len(word) for word in vocabulary if not plain and UNSPACED_CHARACTER.match(word)
        ]
        return cls(
            language,
            vocabulary_case(vocabulary),
            spellings,
            frozenset(() if plain else vocabulary).difference(spellings.values()),
            frozenset(fold(word, language) for word in compounds),
            not plain and any(key != word for key, word in spellings.items()),
            min(max(unspaced, default=1), MAX_UNSPACED_WORD),
            Letters.of(list(spellings)[::-1], language),
            Elisions.of(spellings, language),
        )

    def spell(self, folded: str) -> str:
        """The model's spelling of a folded word. An unknown word gets the model's case."""
        if folded in self.spellings:
            return self.spellings[folded]
        return upper(folded, self.language) if self.case == "upper" else folded

    def respell(self, word: str, starts_sentence: bool = False) -> str:
        """The model's spelling of a word as it was written.

        Where the model has both cases of a word, or mixes cases, the writer's choice stands. A
        capital that only starts a sentence is no choice.
        """
        folded = fold(word, self.language)
        if folded not in self.spellings:
            return word if self.case == "mixed" else self.spell(folded)
        return word if word in self.other_cases and not starts_sentence else self.spellings[folded]

    def segment(self, characters: list[str]) -> list[str]:
        """Join a run of unspaced characters into the model's words, longest match first."""
        words = []
        start = 0
        while start < len(characters):
            stop = min(start + self.longest_unspaced, len(characters))
            while stop > start + 1 and "".join(characters[start:stop]) not in self.spellings:
                stop -= 1
            words.append("".join(characters[start:stop]))
            start = stop
        return words


@dataclass(frozen=True)
class ModelWords:
    """A model's vocabulary: all that the text stages need, so that they need not load it."""

    language: str
    words: list[str]  # likeliest first
    compounds: list[str]

    def orthography(self) -> Orthography:
        return Orthography.of(self.words, self.language, self.compounds)
