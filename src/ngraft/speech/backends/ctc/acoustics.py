"""A CTC model's letters as HMM states. Its features are its scores."""

import unicodedata
from collections.abc import Hashable, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ngraft.speech.backends.ctc.model import Alphabet
from ngraft.speech.hmm.acoustics import Context, LetterAcoustics, Timed
from ngraft.speech.hmm.networks import NEVER, State
from ngraft.speech.lexicon.lexicon import Phones
from ngraft.util.arrays import Array

# Where words end is the least certain part of a CTC model's output: "rub out", "a b c".
SPACE_ERROR = 3.0
# CTC marks an instant in each letter, so a word begins sooner and ends later than that.
LEAD_SECONDS = 0.07
LAG_SECONDS = 0.1
INSIDE = "<inside>"
BETWEEN = "<between>"
SPACE = "<space>"
ANY = "<any>"


class CtcAcoustics(LetterAcoustics):
    def __init__(self, alphabet: Alphabet, language: str) -> None:
        self._alphabet = alphabet
        self.frame_seconds = alphabet.frame_seconds
        self.sample_rate = alphabet.sample_rate
        self.letters = alphabet.letter_ids(language)
        self.pause = [State(BETWEEN)]
        self.any_sound = ANY
        self.space = [State(SPACE, skip=0), *self.pause]

    def spellings(self, word: str) -> list[Phones]:
        """Return a list of the word's one spelling in the model's letters, or an empty list.

        Marks and accents that the model lacks are dropped. A letter that it lacks means no
        spelling.
        """
        letters = []
        for letter in word:
            plain = letter if letter in self.letters else unicodedata.normalize("NFD", letter)[0]
            if plain in self.letters:
                letters.append(plain)
            elif letter.isalnum():
                return []
        return [tuple(letters)] if letters else []

    def states(self, sounds: Phones, left: Context, right: Context) -> list[list[State]]:
        """Return each letter's state and a blank, which only a doubled letter cannot skip."""
        return [
            [State(letter, skip=NEVER if letter == following else 0), State(INSIDE, stay=-0.01)]
            for letter, following in zip(sounds, [*sounds[1:], None], strict=True)
        ]

    def scores(self, features: Array, units: Sequence[Hashable]) -> Array:
        scores = features.astype(np.float32)
        alphabet = self._alphabet
        blank = scores[:, alphabet.blank]
        space = scores[:, alphabet.space] if alphabet.space >= 0 else blank
        special = {
            INSIDE: np.maximum(blank, space - SPACE_ERROR),
            SPACE: np.maximum(blank - SPACE_ERROR, space),
            BETWEEN: np.maximum(blank, space),
            ANY: scores.max(axis=1),
        }
        return np.column_stack(
            [special[u] if u in special else scores[:, self.letters[u]] for u in map(str, units)]
        )

    def written(self, word: str) -> str:
        spellings = self.spellings(word)
        return "".join(spellings[0]) if spellings else word

    def corrected(self, words: list[Timed], seconds: float) -> list[Timed]:
        share = LAG_SECONDS / (LEAD_SECONDS + LAG_SECONDS)
        between = (a.end + share * (b.start - a.end) for (a, _), (b, _) in pairwise(words))
        widened: list[Timed] = []
        for (word, _), (before, after) in zip(words, pairwise([0, *between, seconds]), strict=True):
            start = max(word.start - LEAD_SECONDS, before)
            end = min(word.end + LAG_SECONDS, after)
            widened.append((replace(word, start=round(start, 3), end=round(end, 3)), []))
        return widened
