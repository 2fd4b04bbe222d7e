"""Finding the terms that are spelt and said most like some heard words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from ngraft.speech.glossary.sounds import MAX_SPELT_LETTERS, Sounds, heard_letters
from ngraft.text.glossary import Entry
from ngraft.util.arrays import Array

MAX_DISTANCE = 0.62
NEAREST = 6


@dataclass(frozen=True)
class Variant:
    """One way to say a term: by its own spelling, or by one that it sounds like."""

    entry: Entry
    spelling: str
    letters: str
    phones: str
    words: int  # at most, as a recogniser may write it
    is_everyday: bool  # it sounds like an everyday word or phrase


class Near(NamedTuple):
    variant: Variant
    by_letters: float  # the edit distance, as a share of the longer string
    by_phones: float

    @property
    def distance(self) -> float:
        return (self.by_letters + self.by_phones) / 2


def variants_of(entry: Entry, sounds: Sounds) -> Iterator[Variant]:
    is_replaced = sounds.normalizer.prepare(entry.term) != sounds.normalizer.clean(entry.term)
    sounds_like = [sounds.normalizer.prepare(entry.term)] if is_replaced else entry.sounds_like
    for spelling in (entry.term, *sounds_like):
        said = sounds.said_words(spelling)
        # Spelt letters, figures and signs are no everyday way to talk.
        is_phrase = "".join(said) == heard_letters(spelling) and sounds.everyday.has(said)
        is_phrase &= len(said) == 1 or min(map(len, said), default=0) > 1
        is_spelt = spelling.isupper() and len(spelling) <= MAX_SPELT_LETTERS
        words = max(len(said), len(spelling) if is_spelt else 1)
        for phones in sounds.of(spelling):
            is_everyday = is_phrase or phones in sounds.of_everyday_words
            yield Variant(entry, spelling, heard_letters(spelling), phones, words, is_everyday)


def _distances(heard: Sequence[str], listed: Sequence[str]) -> Array:
    return cdist(heard, listed, scorer=Levenshtein.normalized_distance, dtype=np.float32)


class TermIndex:
    def __init__(self, variants: Sequence[Variant]) -> None:
        self.variants = variants
        self.terms = len({variant.entry.term for variant in variants})
        self.most_words = max(variant.words for variant in variants)
        self._letters = [variant.letters for variant in variants]
        self._phones = [variant.phones for variant in variants]
        self._are_silent = np.array([not phones for phones in self._phones], bool)

    def nearest(self, letters: Sequence[str], phones: Sequence[str]) -> Iterator[list[Near]]:
        """Yield the nearest variants of each heard text. Without phones, the letters decide."""
        rows = zip(
            _distances(letters, self._letters), _distances(phones, self._phones), strict=True
        )
        for (by_letters, own), heard in zip(rows, phones, strict=True):
            by_phones = np.where(self._are_silent | (not heard), by_letters, own)
            # The same letters are the same sound, whatever was guessed of it.
            by_phones[by_letters == 0] = 0
            distances = (by_letters + by_phones) / 2
            near = np.flatnonzero((distances <= MAX_DISTANCE) | (by_phones == 0))
            best = near[np.argsort(distances[near], kind="stable")[:NEAREST]].tolist()
            yield [Near(self.variants[n], float(by_letters[n]), float(by_phones[n])) for n in best]
