"""Scoring written words by how a domain's model and its base would have them said."""

import math
from collections.abc import Iterable
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple, Self

from ngraft.errors import NgraftError
from ngraft.lm.io.mapped import History, MappedModel
from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.scripts import UNSPACED_CHARACTER

FLOOR_LOG10 = -7.5
UNKNOWN_LETTER_LOG10 = -0.2
MAX_LOG_RATIO = 5.0  # or a word would gain without bound from being unknown to the base
SENTENCE_ENDS = tuple(".?!。？！।؟")
CLOSING_MARKS = "\"'”’)»"
START = "<s>"
END = "</s>"
REMEMBERED = 1 << 14


class Evidence(NamedTuple):
    """Natural log probabilities of some words, and their number; or the difference of two such."""

    adapted: float
    base: float
    words: int

    def minus(self, other: "Evidence") -> "Evidence":
        return Evidence(
            self.adapted - other.adapted, self.base - other.base, self.words - other.words
        )


def floored(probability: float, letters: int) -> float:
    """Return the logarithm, with a floor by length so that joining unknown words is no gain."""
    return math.log(probability + 10 ** (FLOOR_LOG10 + UNKNOWN_LETTER_LOG10 * min(letters, 200)))


def capped(adapted: float, base: float) -> float:
    """Return a word's log probability in the base, raised to within the cap of `adapted`."""
    return max(base, adapted - MAX_LOG_RATIO)


def ends_sentence(text: str) -> bool:
    return text.rstrip(CLOSING_MARKS).endswith(SENTENCE_ENDS)


class WordModel:
    """A model's probabilities of words by their spelling, also of those that it lacks."""

    def __init__(self, ngrams: MappedModel) -> None:
        self.ngrams = ngrams
        self.start = ngrams.step((), ngrams.number(START) or 0)[1]
        self.step = lru_cache(REMEMBERED)(self._step)

    def _step(self, history: History, word: str) -> tuple[float, History]:
        """Return ln p(word | history), and the history after the word."""
        if word == START:
            return 0.0, self.start
        if (number := self.ngrams.number(word)) is None:
            return floored(0, len(word)), ()
        logp, after = self.ngrams.step(history, number)
        return floored(10**logp, len(word)), after

    def read(self, words: Iterable[str], history: History = ()) -> tuple[float, History]:
        total = 0.0
        for word in words:
            logp, history = self.step(history, word)
            total += logp
        return total, history


class DomainScorer:
    def __init__(
        self, model: MappedModel, base: MappedModel | None, normalizer: Normalizer
    ) -> None:
        self.normalizer = normalizer
        self.adapted = WordModel(model)
        self.base = WordModel(base) if base else None
        self.spoken = lru_cache(REMEMBERED)(self._spoken)

    @classmethod
    def of(cls, model: AdaptedModel) -> Self:
        if not model.ngrams:
            raise NgraftError(f"{model.folder}: it has no n-gram model. Give a run's model folder.")
        return cls(model.ngrams, model.base, model.normalizer)

    def _spoken(self, written: str) -> tuple[str, ...]:
        """Return a written word's spoken words, followed by START if it ends a sentence."""
        words = tuple(self.normalizer.words(written))
        return (*words, START) if ends_sentence(written) else words

    def _segmented(self, words: list[str]) -> list[str]:
        """Join the characters of a script without spaces into the model's words."""
        segment = self.normalizer.orthography.segment
        runs = groupby(words, lambda word: bool(UNSPACED_CHARACTER.match(word)))
        return [
            w for unspaced, run in runs for w in (segment([*"".join(run)]) if unspaced else run)
        ]

    def evidence(self, words: list[str]) -> Evidence:
        if self.normalizer.orthography.longest_unspaced > 1:
            words = self._segmented(words)
        adapted = base = 0.0
        history: History = ()
        base_history: History = ()
        for word in words:
            logp, history = self.adapted.step(history, word)
            adapted += logp
            if self.base:
                own, base_history = self.base.step(base_history, word)
                base += capped(logp, own)
        return Evidence(adapted, base, len(words) - words.count(START))
