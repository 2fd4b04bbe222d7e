"""Scoring written text, a few bytes at a time, by how a word model would have it said."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import regex

from ngraft.lm.io.mapped import History, MappedModel
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.scripts import UNSPACED_CHARACTER

FLOOR_LOG10 = -7.5
UNKNOWN_LETTER_LOG10 = -0.2
BARE_MARK_LOGP = -7.0
MARKS_OF_A_WORD = 2
SENTENCE_ENDS = tuple(".?!。？！।؟")
FULL_STOPS = tuple(mark.encode() for mark in "。？！")  # no space follows these
LETTER_OR_MARK = regex.compile(r"[\p{L}\p{M}]")
REMEMBERED = 1 << 16


@dataclass(frozen=True)
class FusionWeights:
    """A word adds adapted · ln p_adapted - base · ln p_base + bonus."""

    adapted: float
    base: float
    bonus: float


class FusionState(NamedTuple):
    histories: tuple[History, ...]  # per model, before the pending text
    pending: bytes  # since the last space
    paid: float  # for the pending text
    attached: bool = False  # it follows a word that is already scored, with no space between


class _Charge(NamedTuple):
    logps: tuple[float, ...]  # per model
    words: int
    histories: tuple[History, ...]


class _Words:
    """A model's probabilities of whole words, and of all words that begin alike."""

    def __init__(self, model: MappedModel) -> None:
        self._model = model
        self.start = model.step((), model.number("<s>") or 0)[1]

    def whole(self, history: History, word: str) -> tuple[float, History]:
        if (number := self._model.number(word)) is None:
            return 0.0, ()
        logp, after = self._model.step(history, number)
        return 10**logp, after

    def begun(self, history: History, letters: bytes) -> float:
        words = self._model.words
        first, stop = (bisect_left(words, letters + end, key=str.encode) for end in (b"", b"\xff"))
        return self._model.mass(history, first, stop) if stop > first else 0.0


def _floored(probability: float, letters: int) -> float:
    """Unknown words cost by their length, or joining two of them would be a gain."""
    return math.log(probability + 10 ** (FLOOR_LOG10 + UNKNOWN_LETTER_LOG10 * min(letters, 200)))


def _split_utf8(text: bytes) -> tuple[str, bytes]:
    """Whole characters, and the first bytes of one more."""
    try:
        return text.decode(), b""
    except UnicodeDecodeError as error:
        if error.end == len(text):
            return text[: error.start].decode(), text[error.start :]
        return text.decode(errors="ignore"), b""


class Fusion:
    """A word under way counts by the probability of all words that start with its letters."""

    def __init__(
        self,
        model: MappedModel,
        base: MappedModel | None,
        normalizer: Normalizer,
        weights: FusionWeights,
    ) -> None:
        self.normalizer = normalizer
        self.weights = weights
        self._models = [_Words(each) for each in (model, base) if each]
        self.start = FusionState(tuple(each.start for each in self._models), b"", 0.0)
        self._spoken = lru_cache(REMEMBERED)(self.normalizer.words)
        self._charge = lru_cache(REMEMBERED)(self._uncached_charge)

    def _beginnings(self, word: str) -> set[str]:
        mixed = self.normalizer.orthography.case == "mixed"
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
        bare = len(text) > MARKS_OF_A_WORD * attached and not words and begun is None
        logps = []
        after = []
        for model, state in zip(self._models, histories, strict=True):
            logp = BARE_MARK_LOGP * bare
            for word in words:
                probability, state = model.whole(state, word)
                logp += _floored(probability, len(word))
            if begun is not None:
                mass = sum(model.begun(state, b.encode() + part) for b in self._beginnings(begun))
                logp += _floored(mass, len(begun))
            logps.append(logp)
            after.append(model.start if text.rstrip("\"'”’)»").endswith(SENTENCE_ENDS) else state)
        return _Charge(tuple(logps), len(words) + (begun is not None) + bare, tuple(after))

    def _goes_on(self, last: str) -> bool:
        """Whether more letters may join the word that ends so."""
        if UNSPACED_CHARACTER.match(last):
            return self.normalizer.orthography.longest_unspaced > 1
        return bool(LETTER_OR_MARK.match(last))

    def _value(self, charge: _Charge) -> float:
        base = self.weights.base * charge.logps[1] if charge.logps[1:] else 0
        return self.weights.adapted * charge.logps[0] - base + self.weights.bonus * charge.words

    def advance(self, state: FusionState, piece: bytes) -> tuple[float, FusionState]:
        """What more text adds to the score. A space ends a word."""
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
            return gain + paid, FusionState(
                charge.histories, b"", 0.0, not pending.endswith(FULL_STOPS)
            )
        return gain + paid, FusionState(histories, pending, paid, attached)

    def _is_settled(self, pending: bytes) -> bool:
        """Text without spaces must not wait for one."""
        text, part = _split_utf8(pending)
        unspaced = text and not part and UNSPACED_CHARACTER.match(text[-1])
        return bool(unspaced and not self._goes_on(text[-1])) or pending.endswith(FULL_STOPS)
