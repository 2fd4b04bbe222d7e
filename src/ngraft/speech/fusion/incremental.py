"""Scoring written text a few bytes at a time, for a search that takes a score per token."""

from bisect import bisect_left
from functools import lru_cache
from typing import NamedTuple

import regex

from ngraft.lm.io.mapped import History
from ngraft.speech.fusion.scoring import (
    REMEMBERED,
    DomainScorer,
    Evidence,
    WordModel,
    ends_sentence,
    floored,
)
from ngraft.speech.fusion.weights import FusionWeights
from ngraft.text.scripts import UNSPACED_CHARACTER

BARE_MARK_LOGP = -7.0
MARKS_OF_A_WORD = 2
FULL_STOPS = tuple(mark.encode() for mark in "。？！")  # no space follows these
LETTER_OR_MARK = regex.compile(r"[\p{L}\p{M}]")


class State(NamedTuple):
    histories: tuple[History, ...]  # per model, before the pending text
    pending: bytes  # since the last space
    paid: float  # for the pending text
    attached: bool = False  # it follows a word that is already scored, with no space between


class _Charge(NamedTuple):
    logps: tuple[float, ...]  # per model
    words: int
    histories: tuple[History, ...]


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


class IncrementalScorer:
    """Scores a word under way by the probability of all words that start with its letters."""

    def __init__(self, scorer: DomainScorer, weights: FusionWeights) -> None:
        self._normalizer = scorer.normalizer
        self._weights = weights
        self._models = [each for each in (scorer.adapted, scorer.base) if each]
        self.start = State(tuple(each.start for each in self._models), b"", 0.0)
        self._spoken = lru_cache(REMEMBERED)(self._normalizer.words)
        self._charge = lru_cache(REMEMBERED)(self._uncached_charge)

    def _beginnings(self, word: str) -> set[str]:
        mixed = self._normalizer.orthography.case == "mixed"
        return {word, word.lower(), word.capitalize()} if mixed else {word}

    def _uncached_charge(
        self, histories: tuple[History, ...], pending: bytes, attached: bool, ended: bool
    ) -> _Charge:
        text, part = _split_utf8(pending)
        words = self._spoken(text)
        begun = None
        if not ended and words and self._goes_on(text[-1]):
            *words, begun = words
        elif not ended and part:
            begun = ""
        # Marks that belong to no word have a cost, or a row of dots would come free.
        bare = len(text) > (MARKS_OF_A_WORD if attached else 0) and not words and begun is None
        logps = []
        after = []
        for model, state in zip(self._models, histories, strict=True):
            logp = BARE_MARK_LOGP if bare else 0.0
            for word in words:
                own, state = model.step(state, word)
                logp += own
            if begun is not None:
                mass = sum(_mass(model, state, b.encode() + part) for b in self._beginnings(begun))
                logp += floored(mass, len(begun))
            logps.append(logp)
            after.append(model.start if ends_sentence(text) else state)
        return _Charge(tuple(logps), len(words) + (begun is not None) + bare, tuple(after))

    def _goes_on(self, last: str) -> bool:
        """Whether more letters may join the word that ends so."""
        if UNSPACED_CHARACTER.match(last):
            return self._normalizer.orthography.longest_unspaced > 1
        return bool(LETTER_OR_MARK.match(last))

    def _value(self, charge: _Charge) -> float:
        base = charge.logps[1] if charge.logps[1:] else 0
        return self._weights.value(Evidence(charge.logps[0], base, charge.words))

    def advance(self, state: State, piece: bytes) -> tuple[float, State]:
        """Return what more text adds to the score, and the next state. A space ends a word."""
        histories, pending, paid, attached = state
        gain = -paid
        if piece[:1].isspace():
            charge = self._charge(histories, pending, attached, True)
            gain = gain + self._value(charge)
            histories = charge.histories
            pending = b""
            attached = False
        pending += piece.lstrip()
        charge = self._charge(histories, pending, attached, False)
        paid = self._value(charge)
        if not pending.isascii() and self._is_settled(pending):
            return gain + paid, State(charge.histories, b"", 0.0, not pending.endswith(FULL_STOPS))
        return gain + paid, State(histories, pending, paid, attached)

    def _is_settled(self, pending: bytes) -> bool:
        """Whether the text ends a word of a script in which no space will follow."""
        text, part = _split_utf8(pending)
        unspaced = text and not part and UNSPACED_CHARACTER.match(text[-1])
        return bool(unspaced and not self._goes_on(text[-1])) or pending.endswith(FULL_STOPS)
