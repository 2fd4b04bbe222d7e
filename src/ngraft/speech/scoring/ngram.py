"""Scoring written text a few bytes at a time, for a search that takes a score per token."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import regex

from ngraft.lm.io.mapped import History
from ngraft.speech.scoring.weights import FusionWeights
from ngraft.speech.scoring.words import (
    REMEMBERED,
    DomainScorer,
    Evidence,
    WordModel,
    capped,
    ends_sentence,
    floored,
)
from ngraft.text.scripts import UNSPACED_CHARACTER

BARE_MARK_LOGP = -7.0
MARKS_OF_A_WORD = 2
FULL_STOPS = tuple(mark.encode() for mark in "。？！")  # no space follows these
LETTER_OR_MARK = regex.compile(r"[\p{L}\p{M}]")


class NgramState(NamedTuple):
    histories: tuple[History, ...]  # per model, before the pending text
    pending: bytes  # since the last space
    paid: float  # for the pending text
    attached: bool = False  # it follows a word that is already scored, with no space between


def _mass(model: WordModel, history: History, letters: bytes) -> float:
    """Return the probability that the next word starts with these bytes."""
    words = model.ngrams.words
    first, stop = (bisect_left(words, letters + end, key=str.encode) for end in (b"", b"\xff"))
    return model.ngrams.mass(history, first, stop) if stop > first else 0.0


def _split_utf8(text: bytes) -> tuple[str, bytes]:
    """Return the whole characters, and the first bytes of one more."""
    try:
        return text.decode(), b""
    except UnicodeDecodeError as error:
        if error.end == len(text):
            return text[: error.start].decode(), text[error.start :]
        return text.decode(errors="ignore"), b""


class NgramScorer:
    """A `TokenScorer`. A word under way has the probability of all that start with its letters."""

    def __init__(self, scorer: DomainScorer, weights: FusionWeights) -> None:
        self._normalizer = scorer.normalizer
        self._weights = weights
        self._models = [each for each in (scorer.adapted, scorer.base) if each]
        self.start = NgramState(tuple(each.start for each in self._models), b"", 0.0)
        self._spoken = lru_cache(REMEMBERED)(self._normalizer.words)
        self._charge = lru_cache(REMEMBERED)(self._uncached_charge)

    def _beginnings(self, word: str) -> set[str]:
        mixed = self._normalizer.orthography.case == "mixed"
        return {word, word.lower(), word.capitalize()} if mixed else {word}

    def _value(self, logps: Sequence[float]) -> float:
        """Return the score of one word, from its log probability in each model."""
        base = capped(*logps) if logps[1:] else 0.0
        return self._weights.value(Evidence(logps[0], base, 1))

    def _uncached_charge(
        self, histories: tuple[History, ...], pending: bytes, attached: bool, ended: bool
    ) -> tuple[float, tuple[History, ...]]:
        """Return the score of the text since the last space, and the histories after it."""
        text, part = _split_utf8(pending)
        words = self._spoken(text)
        begun = None
        if not ended and words and self._goes_on(text[-1]):
            *words, begun = words
        elif not ended and part:
            begun = ""
        total = 0.0
        for word in words:
            steps = [m.step(own, word) for m, own in zip(self._models, histories, strict=True)]
            total += self._value([logp for logp, _ in steps])
            histories = tuple(history for _, history in steps)
        if begun is not None:
            starts = [each.encode() + part for each in self._beginnings(begun)]
            pairs = zip(self._models, histories, strict=True)
            masses = (sum(_mass(model, own, start) for start in starts) for model, own in pairs)
            total += self._value([floored(mass, len(begun)) for mass in masses])
        elif not words and len(text) > (MARKS_OF_A_WORD if attached else 0):
            # Marks that belong to no word have a cost, or a row of dots would come free.
            total += self._value([BARE_MARK_LOGP] * len(self._models))
        return total, self.start.histories if ends_sentence(text) else histories

    def _goes_on(self, last: str) -> bool:
        """Whether more letters may join the word that ends so."""
        if UNSPACED_CHARACTER.match(last):
            return self._normalizer.orthography.longest_unspaced > 1
        return bool(LETTER_OR_MARK.match(last))

    def advance(self, state: NgramState, piece: bytes) -> tuple[float, NgramState]:
        histories, pending, paid, attached = state
        gain = -paid
        if piece[:1].isspace():
            value, histories = self._charge(histories, pending, attached, True)
            gain += value
            pending = b""
            attached = False
        pending += piece.lstrip()
        paid, after = self._charge(histories, pending, attached, False)
        if not pending.isascii() and self._is_settled(pending):
            return gain + paid, NgramState(after, b"", 0.0, not pending.endswith(FULL_STOPS))
        return gain + paid, NgramState(histories, pending, paid, attached)

    def finish(self, state: NgramState) -> float:
        """End the last word. A segment may stop anywhere, so no end of a sentence is scored."""
        return self.advance(state, b" ")[0]

    def _is_settled(self, pending: bytes) -> bool:
        """Whether the text ends a word of a script in which no space will follow."""
        text, part = _split_utf8(pending)
        unspaced = text and not part and UNSPACED_CHARACTER.match(text[-1])
        return bool(unspaced and not self._goes_on(text[-1])) or pending.endswith(FULL_STOPS)
