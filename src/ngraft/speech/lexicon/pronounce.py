"""Pronunciations for any words: the user's own, the lexicon's, or guessed."""

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.lm.io import array_file
from ngraft.speech.lexicon.g2p.model import G2P, cached_model
from ngraft.speech.lexicon.lexicon import Lexicon, Phones
from ngraft.text.casing import vocabulary_case
from ngraft.text.normalize.orthography import fold
from ngraft.util.paths import user_cache

MAX_ACRONYM_LETTERS = 6
NO_VOWEL = re.compile(r"[b-df-hj-np-tv-xzбвгджзклмнпрстфхцчшщ]+")


@dataclass(frozen=True)
class Pronunciation:
    phones: Phones
    source: str  # user, lexicon, g2p or spelled


class Pronouncer:
    """Pronounces words in the phones of `lexicon`. The G2P model is trained once, and cached."""

    def __init__(
        self,
        lexicon: Lexicon,
        language: str | None = None,
        own: Lexicon | None = None,
        cache: Path | None = None,
        *,
        model: Path | None = None,
    ) -> None:
        """Set up with a lexicon, and the user's `own` entries, which take precedence.

        `model` is the cached G2P model's file, where the caller has looked it up already.
        """
        self._lexicon = lexicon
        self._language = language
        self._cache = cache or user_cache()
        self._model = model
        self._sources = {"user": own or Lexicon(), "lexicon": lexicon}
        self._respelt: dict[str, list[str]] = {}  # the entries that differ from their folded form
        for word in dict.fromkeys(chain(lexicon.entries, own.entries if own else ())):
            if (folded := fold(word, language)) != word:
                self._respelt.setdefault(folded, []).append(word)

    def _listed(self, folded: str) -> list[Pronunciation]:
        for source, lexicon in self._sources.items():
            spellings = (folded, *self._respelt.get(folded, ()))
            if variants := [
                phones for word in spellings for phones in lexicon.entries.get(word, ())
            ]:
                return [Pronunciation(phones, source) for phones in variants]
        return []

    @cached_property
    def _g2p(self) -> G2P:
        path = self._model or cached_model(self._lexicon, self._cache, self._language)
        return G2P(array_file.load(path))

    def _spelled(self, word: str) -> Phones | None:
        """The phones of the word spelt out letter by letter; None if a letter has no name."""
        phones: Phones = ()
        for letter in word:
            # Sphinx lists a letter's name as "a."; elsewhere it follows the word "a".
            names = self._listed(f"{letter}.") or self._listed(letter)[::-1]
            if not names:
                return None
            phones += names[0].phones
        return phones

    def _guessed(self, word: str, guess: Phones | None, acronym: bool) -> list[Pronunciation]:
        guesses = [Pronunciation(guess, "g2p")] if guess else []
        unsayable = bool(NO_VOWEL.fullmatch(word))
        if 1 < len(word) <= MAX_ACRONYM_LETTERS and (acronym or unsayable or len(word) <= 3):
            spelled = self._spelled(word)
            if spelled and spelled != guess:
                guesses.insert(0 if unsayable else len(guesses), Pronunciation(spelled, "spelled"))
        return guesses

    def pronounce(
        self, words: Sequence[str], acronyms: Collection[str] = (), guess: bool = True
    ) -> dict[str, list[Pronunciation]]:
        """Each word's pronunciations, likeliest first; none for a word that cannot be said."""
        folded = {word: fold(word, self._language) for word in words}
        listed = {key: self._listed(key) for key in folded.values()}
        new = sorted(key for key, entries in listed.items() if guess and not entries)
        guesses = zip(new, self._g2p.guess_all(new) if new else [], strict=True)
        guessed = {word: self._guessed(word, phones, word in acronyms) for word, phones in guesses}
        return {word: listed[key] or guessed.get(key, []) for word, key in folded.items()}


def check_phones(own: Lexicon, lexicon: Lexicon, name: str) -> None:
    """Raise an error if the user's entries have a phone that the lexicon never uses.

    A decoder would drop such an entry, and say little about it.
    """
    known = lexicon.phones()
    for word, variants in own.entries.items():
        if strange := sorted({phone for phones in variants for phone in phones} - known):
            raise NgraftError(
                f"{name}: {word!r} has the phone {strange[0]!r}, which the lexicon never uses. "
                f"Choose from: {' '.join(sorted(known))[:400]}"
            )


def written_acronyms(words: Iterable[str], lexicon: Lexicon) -> set[str]:
    """The words in capitals, lower-cased; none if the lexicon writes every word in capitals."""
    if vocabulary_case(lexicon.entries) == "upper":
        return set()
    return {word.lower() for word in words if word.isupper()}
