"""The interface of an acoustic model."""

from collections.abc import Collection, Hashable, Sequence

from ngraft.speech.decoding.words import Word
from ngraft.speech.hmm.networks import State
from ngraft.speech.lexicon.lexicon import Phones
from ngraft.util.arrays import Array

Context = Collection[str] | None  # the sounds that may stand beside a word; None for any
Timed = tuple[Word, list[Word]]  # a word and its sounds


class Acoustics:
    """An acoustic model as HMM states and their scores per frame.

    A word is spelt in sounds: phones for PocketSphinx, letters for CTC.
    """

    frame_seconds: float
    frame_delay: float = 0.0  # from the start of a frame to the sound that it stands for
    sample_rate: int
    pause: list[State]
    any_sound: Hashable  # a unit that fits all speech about as well as the right words do

    def states(self, sounds: Phones, left: Context, right: Context) -> list[list[State]]:
        """The states of each sound of a word."""
        raise NotImplementedError

    def scores(self, features: Array, units: Sequence[Hashable]) -> Array:
        """Natural log scores, per frame and unit."""
        raise NotImplementedError

    def written(self, word: str) -> str:
        """The word as the decoder gives it."""
        return word

    def corrected(self, words: list[Timed], seconds: float) -> list[Timed]:
        """The words with their frame times corrected to true times, in a recording of `seconds`."""
        return words


class LetterAcoustics(Acoustics):
    """An acoustic model whose sounds are letters, so that it needs no lexicon."""

    letters: dict[str, int]
    space: list[State]

    def spellings(self, word: str) -> list[Phones]:
        """Return a list of the word's spelling in the model's letters, or an empty list."""
        raise NotImplementedError
