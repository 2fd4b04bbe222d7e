"""Decoding a CTC model's scores into words."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import Self

import numpy as np
import regex

from ngraft.errors import NgraftError
from ngraft.lm.automaton import automaton
from ngraft.lm.infer_orthography import words_by_probability
from ngraft.lm.model import BOS, EOS, Model, power10
from ngraft.lm.train import empty_model
from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.backends.ctc.forced import CtcScorer
from ngraft.speech.backends.ctc.model import AcousticModel, FrameScorer
from ngraft.speech.backends.ctc.search import Grammar, beam_search, spell_words
from ngraft.speech.backends.ctc.timing import token_frames
from ngraft.speech.backends.hub import require_extra
from ngraft.speech.decoding.decoder import Decoder, Weights
from ngraft.speech.decoding.drafts import Draft, units_of
from ngraft.speech.decoding.registry import Setup
from ngraft.speech.decoding.words import FrameResult, Word
from ngraft.speech.glossary.odds import TermOdds
from ngraft.speech.model_folder.manifest import SecondPassWeights
from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.text.normalize.orthography import fold
from ngraft.text.scripts import UNSPACED_CHARACTER
from ngraft.util.arrays import Array

NOT_IN_WORDS = regex.compile(r"[^\w '’]")


class CtcDecoder(Decoder):
    language_weights = (0.2, 0.35, 0.5, 0.7, 1.0, 1.4)
    word_penalties = (1.5, 0.0, -1.5, -3.0, -4.5)
    second_pass = SecondPassWeights(0.3, 0.3, 1.5)
    reviser = replace(Decoder.reviser, term_odds=TermOdds.stored("ctc"))

    def __init__(self, acoustic: FrameScorer, model: Model | None, language: str) -> None:
        self.acoustic = acoustic
        self.alphabet = acoustic.alphabet
        self.language = language
        self.sample_rate = self.alphabet.sample_rate
        self.weights = Weights(0.5, -1.5)
        texts = [" " if n == self.alphabet.space else t for n, t in enumerate(self.alphabet.tokens)]
        self._writable = np.array(list(map(bool, texts)))
        if self.alphabet.subwords:  # some write punctuation, which no word model has
            texts = [NOT_IN_WORDS.sub("", text.replace("-", " ")) for text in texts]
        self._texts = [fold(text, language) for text in texts]
        self._token_by_text = {text: n for n, text in reversed([*enumerate(self._texts)]) if text}
        letters = dict.fromkeys(" " + "".join(self._texts))
        self.letter_ids = {letter: number for number, letter in enumerate(letters)}
        self._ends_word = np.array([bool(UNSPACED_CHARACTER.match(letter)) for letter in letters])
        self._grammar = self._grammar_of(model) if model else None

    @classmethod
    def check(cls, setup: Setup, word_penalty: float | None) -> None:
        require_extra("ctc")

    @classmethod
    def open(cls, setup: Setup, model: AdaptedModel) -> Self:
        ngrams = model.ngrams.as_model() if model.ngrams else None
        return cls(AcousticModel(setup), ngrams, setup.language)

    def spell(self, word: str) -> tuple[int, ...] | None:
        letters = [self.letter_ids.get(letter, -1) for letter in fold(word, self.language)]
        return tuple(letters) if letters and min(letters) >= 0 else None

    def _grammar_of(self, model: Model) -> Grammar:
        spelt: dict[tuple[int, ...], int] = {}
        for word in words_by_probability(model):
            if letters := self.spell(word):
                spelt.setdefault(letters, model.index[word])
        logp = model.level(1).logp
        words = power10(logp[[n for n, word in enumerate(model.words) if word[0] != "<"]]).sum()
        if power10(logp[list(spelt.values())]).sum() <= words / 2:
            raise NgraftError(
                f"{self.acoustic.name} has no letters for most of the language model's words. "
                "Use a word model and an acoustic model of the same language."
            )
        long_words = any(len(letters) > 1 and self._ends_word[letters[0]] for letters in spelt)
        if long_words and not any(" " in text for text in self._texts):
            raise NgraftError(
                f"{self.acoustic.name} writes no spaces, so it needs a language model of single "
                "characters. Train one on text from `ngraft normalize`."
            )
        self._ends_word &= not long_words
        return self._with_words(model, spelt)

    def _with_words(self, model: Model, spelt: dict[tuple[int, ...], int]) -> Grammar:
        ends = 1 + model.index[BOS], model.index[EOS], self.alphabet.blank, self.alphabet.space
        table = np.full((len(self._texts), max(map(len, self._texts))), -1, np.int32)
        for row, text in zip(table, self._texts, strict=True):
            row[: len(text)] = [self.letter_ids[letter] for letter in text]
        spellings = spell_words(spelt, model.level(1).logp)
        return Grammar(automaton(model), spellings, *ends, table, self._ends_word, 0.0, 0.0)

    def _search(self, scores: Array) -> Iterator[tuple[list[int], float]]:
        grammar = self._grammar or self._with_words(empty_model(), {})
        if self._grammar:
            scale = float(self.weights.language_weight * np.log(10))
            grammar = grammar._replace(scale=scale, word_bonus=-float(self.weights.word_penalty))
        return beam_search(grammar, scores, self._writable)

    def best_tokens(self, scores: Array) -> list[int]:
        if self._grammar is None:
            return [int(t) for t, _ in groupby(scores.argmax(axis=1)) if self._writable[t]]
        return next(self._search(scores))[0]

    def search(self, segment: AudioSegment, most: int, earlier: str = "") -> Iterator[Draft]:
        scores = self.acoustic.scores(segment.samples)
        scorer = CtcScorer(scores, self.alphabet.blank, self._tokens_of)
        found = self._search(scores) if most > 1 else [(self.best_tokens(scores), 0.0)]
        for tokens, acoustic in found:
            units = units_of(self.timed_words(scores, tokens))
            if self.glossary and units:
                units = scorer.scored([replace(u, tokens=self._tokens_of(u.text)) for u in units])
            yield Draft(units, self.language, scorer, acoustic=acoustic)

    def _tokens_of(self, word: str) -> tuple[int, ...]:
        """Spell a written word, with its space, in the longest tokens. Return () on failure."""
        rest = "".join(f" {said}" for said in self.glossary.sounds(self.language).said_words(word))
        tokens = []
        while rest:
            pieces = (rest[:size] for size in range(len(rest), 0, -1))
            if piece := next(filter(self._token_by_text.__contains__, pieces), None):
                tokens.append(self._token_by_text[piece])
            elif rest[0] != " ":  # a model of an unspaced script writes no space
                return ()
            rest = rest[len(piece or " ") :]
        return tuple(tokens)

    def timed_words(self, scores: Array, tokens: Sequence[int]) -> list[Word]:
        """Return the words that tokens spell, each as confident as its letters are on average."""
        frames = token_frames(scores, list(tokens), self.alphabet.blank)
        if frames is None:
            return []
        groups: list[list[tuple[int, str]]] = [[]]  # letters, each with its token's place
        for place, letter in ((n, c) for n, token in enumerate(tokens) for c in self._texts[token]):
            if self._ends_word[self.letter_ids[letter]]:
                groups += [[(place, letter)], []]
            elif letter == " ":
                groups.append([])
            else:
                groups[-1].append((place, letter))
        seconds = self.alphabet.frame_seconds
        sure = [np.exp(scores[a:b, t].max()) for (a, b), t in zip(frames, tokens, strict=True)]
        return [
            Word(
                fold("".join(letter for _, letter in group), self.language),
                float(frames[group[0][0], 0] * seconds),
                float(frames[group[-1][0], 1] * seconds),
                float(np.mean([sure[place] for place, _ in group])),
            )
            for group in groups
            if group
        ]

    def decode_with_frames(self, samples: Array) -> FrameResult:
        scores = self.acoustic.scores(samples)
        words = self.timed_words(scores, self.best_tokens(scores))
        return FrameResult(scores.astype(np.float16), words, words)
