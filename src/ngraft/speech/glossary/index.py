"""Finding the terms that are spelt and said most like some heard words."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from ngraft.speech.glossary.sounds import MAX_SPELT_LETTERS, Sounds, heard_letters
from ngraft.text.term_lists.entry import Entry
from ngraft.util.arrays import Array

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
            yield Variant(entry, spelling, sounds.letters(spelling), phones, words, is_everyday)


def _distances(heard: Sequence[str], listed: Sequence[str]) -> Array:
    return cdist(heard, listed, scorer=Levenshtein.normalized_distance, dtype=np.float32)


class TermIndex:
    def __init__(self, variants: Sequence[Variant]) -> None:
        self.variants = variants
        self.terms = len({variant.entry.term for variant in variants})
        self.most_words = max(variant.words for variant in variants)
        self._letters = [variant.letters for variant in variants]
        self._phones = [variant.phones for variant in variants]

    def nearest(
        self, letters: Sequence[str], phones: Sequence[str], reaches: Sequence[float]
    ) -> Iterator[list[Variant]]:
        """Yield the nearest variants of each heard text, as far as its reach goes."""
        rows = zip(
            _distances(letters, self._letters), _distances(phones, self._phones), strict=True
        )
        for (by_letters, by_phones), reach in zip(rows, reaches, strict=True):
            distances = (by_letters + by_phones) / 2 * (by_letters * by_phones > 0)
            near = np.flatnonzero(distances <= reach)
            best = near[np.argsort(distances[near], kind="stable")[:NEAREST]].tolist()
            yield [self.variants[number] for number in best]
