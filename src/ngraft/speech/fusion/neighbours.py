"""Finding the words of a model that are spelt like some letters, and likely in their place."""

import math
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cached_property

import numpy as np
import regex
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

from ngraft.lm.io.mapped import History, MappedModel
from ngraft.speech.glossary.alphabets import pinyin
from ngraft.text.languages import CHINESE
from ngraft.util.arrays import Array

MAX_WORDS = 100_000  # the likeliest
NEIGHBOURS = 12
NATS_PER_EDIT = 2.5
MAX_DISTANCE = 0.6
NOT_SOUNDS = regex.compile(r"[\u0300-\u036f'’ -]")


def letters_of(text: str) -> str:
    """Return the text without case, accents, spaces and apostrophes, which cannot be heard."""
    return NOT_SOUNDS.sub("", unicodedata.normalize("NFD", text.lower()))


def bare_word(text: str) -> str:
    """Return `letters_of` a written word, without its punctuation."""
    return "".join(filter(str.isalnum, letters_of(text)))


class Neighbours:
    def __init__(self, model: MappedModel, language: str) -> None:
        self._model = model
        self._is_chinese = language in CHINESE
        logp = model.levels[0].logp
        is_word = np.array([word[0].isalpha() for word in model.words])
        likeliest = np.argsort(-logp, kind="stable")
        self._numbers = likeliest[is_word[likeliest]][:MAX_WORDS]
        self._words = [model.words[number] for number in self._numbers.tolist()]
        self._letters = self.letters("\n".join(self._words)).split("\n")[: len(self._words)]
        self._lengths = np.fromiter(map(len, self._letters), np.float32, len(self._letters))

    def letters(self, text: str) -> str:
        return letters_of(pinyin(text) if self._is_chinese else text)

    @cached_property
    def _by_letters(self) -> dict[str, str]:
        return dict(zip(reversed(self._letters), reversed(self._words), strict=True))

    def edits(self, heard: Sequence[str]) -> Array:
        """Return the edit distance of each of these letter strings to each word."""
        return cdist(heard, self._letters, scorer=Levenshtein.distance, dtype=np.uint8)

    def likeliest(self, heard: str, edits: Array, history: History) -> list[str]:
        """Return the best words for some letters after a history. `edits` is their row."""
        # One Japanese character says nothing of its sound, so any may stand in.
        allowed = np.maximum(MAX_DISTANCE * np.maximum(self._lengths, len(heard)), 1)
        near = np.flatnonzero(edits <= allowed)
        logps = math.log(10) * self._model.distribution(history)[self._numbers[near]]
        best = np.argsort(NATS_PER_EDIT * edits[near] - logps, kind="stable")[:NEIGHBOURS]
        return [self._words[place] for place in near[best].tolist()]

    def splits(self, heard: str) -> Iterator[list[str]]:
        """Yield each pair of words that has just these letters."""
        for cut in range(1, len(heard)):
            first = self._by_letters.get(heard[:cut])
            second = self._by_letters.get(heard[cut:])
            if first and second:
                yield [first, second]
