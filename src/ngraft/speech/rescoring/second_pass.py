"""Ranking a decoder's hypotheses again, by a neural model and the whole n-gram model."""

import math
from collections import Counter
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from ngraft.lm.model import UNK
from ngraft.lm.score import Text
from ngraft.speech.decoding.decoder import Decoder, Weights
from ngraft.speech.decoding.words import Hypothesis, Word
from ngraft.speech.glossary.glossary import Glossary
from ngraft.speech.model_folder.manifest import Pretrained, SecondPassWeights
from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.speech.rescoring.neural import NeuralModel, Tokens
from ngraft.text.casing import lower
from ngraft.text.languages import LanguageChoice
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.scripts import join_unspaced
from ngraft.text.terms import Respeller, Term
from ngraft.util.arrays import Array

LIST_SIZE = 100
TOKENS_PER_SECOND = 30  # that the neural model may read; this bounds its time
SPARE_TOKENS = 20
UNKNOWN_LOG10 = -8.0


@dataclass(frozen=True)
class Scored:
    words: list[Word]
    acoustic: float
    ngram: float
    neural: float
    length: int  # in spoken words

    def total(self, weights: SecondPassWeights) -> float:
        models = weights.ngram * self.ngram + weights.neural * self.neural
        return self.acoustic + models + weights.bonus * self.length


def _affordable(texts: Sequence[Tokens], budget: float) -> list[int]:
    """Return the numbers of the first two texts, and of later ones whose new tokens still fit."""
    seen = set[Tokens]()
    chosen = list[int]()
    for number, text in enumerate(texts):
        new = {text[:stop] for stop in range(1, len(text))} - seen
        if number < 2 or len(seen) + len(new) <= budget:
            seen |= new
            chosen.append(number)
    return chosen


class Rescored(Decoder):
    """A decoder whose lists are ranked again."""

    def __init__(
        self, first: Decoder, neural: Pretrained, model: AdaptedModel, device: str
    ) -> None:
        self.first = first
        self.sample_rate = first.sample_rate
        self.language = first.language
        self.writes_prose = first.writes_prose
        self.can_fork = first.can_fork
        self.weights = first.weights
        self.second_pass = first.second_pass
        self.glossary = first.glossary
        self._model = model.ngrams.as_model() if model.ngrams else None
        self._normalizer = Normalizer.of(model.wording, model.orthography)
        pronouns = [Term("I", "")] if model.language == "en" else []
        self._respeller = Respeller([*model.terms, *pronouns], self._normalizer)
        lines = [] if first.writes_prose else model.context
        context = "\n".join(f" {self._written(line)}" for line in lines)
        self._neural = NeuralModel(neural.name, context, device, neural.revision)

    def set_weights(self, weights: Weights) -> None:
        self.first = self.first.with_options(weights.language_weight, weights.word_penalty)
        self.weights = weights

    def set_language(self, language: LanguageChoice) -> None:
        super().set_language(language)  # the second pass knows only its own
        self.first = copy(self.first)
        self.first.set_language(replace(language, code=self.language, candidates=()))

    def set_glossary(self, glossary: Glossary) -> None:
        self.first = copy(self.first)
        self.first.set_glossary(glossary)
        self.glossary = glossary

    def set_prompt(self, prompt: str) -> None:
        self.first = self.first.with_options(prompt=prompt)

    def _written(self, text: str) -> str:
        """Return the text with its terms in written form, which the neural model knows better."""
        if text != text.lower() and not text.isupper():
            return text
        plain = lower(text, self._normalizer.language).split()
        return join_unspaced(" ".join(text for *_, text in self._respeller.spans(plain)))

    def _ngram_logps(self, sentences: list[str]) -> Array:
        if not self._model:
            return np.zeros(len(sentences))
        text = Text(sentence or UNK for sentence in sentences)
        logps = np.maximum(text.logp(self._model), UNKNOWN_LOG10)
        return math.log(10) * np.bincount(text.sentence, logps)

    def scored(self, samples: Array) -> list[Scored]:
        return self._scored(self.first.nbest(samples, LIST_SIZE), samples)

    def _scored(self, found: list[Hypothesis], samples: Array) -> list[Scored]:
        tokens = [self._neural.tokens(self._written(self.text(each.words))) for each in found]
        chosen = _affordable(
            tokens, TOKENS_PER_SECOND * len(samples) / self.sample_rate + SPARE_TOKENS
        )
        spoken = [self._normalizer.transcript(self.text(found[n].words), Counter()) for n in chosen]
        ngram = self._ngram_logps(list(map(" ".join, spoken))).tolist()
        neural = self._neural.logps([tokens[n] for n in chosen]) if chosen[1:] else [0.0]
        rows = zip(chosen, ngram, neural, map(len, spoken), strict=True)
        return [Scored(found[n].words, found[n].acoustic, a, b, size) for n, a, b, size in rows]

    def decode(self, samples: Array) -> list[Word]:
        return self.hear(samples).words

    def nbest(self, samples: Array, most: int) -> list[Hypothesis]:
        found = self.first.nbest(samples, LIST_SIZE)
        scored = self._scored(found, samples)
        scored.sort(key=lambda each: -each.total(self.second_pass))
        # The first hypothesis has the warnings and the language.
        return [replace(found[0], words=s.words, acoustic=s.acoustic) for s in scored[:most]]

    def hear(self, samples: Array) -> Hypothesis:
        return self.nbest(samples, 1)[0]
