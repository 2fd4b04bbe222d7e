"""Ranking a decoder's hypotheses again, by a neural model and the whole n-gram model."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from ngraft.lm.infer_orthography import infer_orthography
from ngraft.lm.io.formats import read_model
from ngraft.lm.model import UNK, Model
from ngraft.lm.score import Text
from ngraft.settings.text import Wording
from ngraft.speech.decoding.decoder import Decoder, Hypothesis, SecondPassWeights, Word
from ngraft.speech.decoding.results_folder import origin_of, read_terms
from ngraft.speech.rescoring.neural import NeuralModel, Tokens
from ngraft.text.casing import lower
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.scripts import join_unspaced
from ngraft.text.terms import Respeller, Term
from ngraft.util.arrays import Array
from ngraft.util.files import PathLike, stored_lines

LIST_SIZE = 100
TOKENS_PER_SECOND, SPARE_TOKENS = 30, 20  # what the neural model may read; this bounds its time
SAMPLES = 40
SAMPLE_WORDS = range(7, 41)
BEST_LINES = 2000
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


def best_of(scored: Sequence[Scored], weights: SecondPassWeights) -> Scored:
    return max(scored, key=lambda each: each.total(weights))


def samples_of(corpus: Path) -> list[str]:
    """Sentences from all over the start of a corpus, which has its best pages. The best is last."""
    lines = islice(stored_lines(corpus), BEST_LINES)
    usual = [line for line in lines if len(line.split()) in SAMPLE_WORDS]
    return usual[:: len(usual) // SAMPLES + 1][::-1]


def _affordable(texts: Sequence[Tokens], budget: float) -> list[int]:
    """The first two, and those later ones whose new tokens still fit."""
    seen = set[Tokens]()
    chosen = list[int]()
    for number, text in enumerate(texts):
        new = {text[:stop] for stop in range(1, len(text))} - seen
        if number < 2 or len(seen) + len(new) <= budget:
            seen |= new
            chosen.append(number)
    return chosen


class Rescored(Decoder):
    def __init__(
        self,
        first: Decoder,
        neural: str,
        model: Model | None,
        wording: Wording,
        terms: Sequence[Term] = (),
        samples: Sequence[str] = (),
    ) -> None:
        """`samples` are normalised sentences of the domain, for the neural model to read first."""
        self.first = first
        self.sample_rate = first.sample_rate
        self.weights = first.weights
        self.second_pass = first.second_pass
        self._model = model
        known = infer_orthography(model, wording.language) if model else None
        self._normalizer = Normalizer.of(wording, known)
        self._respeller = Respeller(
            [*terms, *[Term("I", "")] * (wording.language == "en")], self._normalizer
        )
        context = "\n".join(f" {self._written(line)}" for line in samples)
        self._neural = NeuralModel(neural, "" if first.writes_prose else context, first.device)

    def _written(self, text: str) -> str:
        """As near to what the neural model has learnt from as can be told."""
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
        found = self.first.nbest(samples, LIST_SIZE)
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
        return best_of(self.scored(samples), self.second_pass).words

    def nbest(self, samples: Array, most: int) -> list[Hypothesis]:
        ranked = sorted(self.scored(samples), key=lambda each: -each.total(self.second_pass))
        return [Hypothesis(each.words, each.acoustic) for each in ranked[:most]]

    def text(self, words: list[Word]) -> str:
        return self.first.text(words)


def with_second_pass(
    first: Decoder, neural: str, source: PathLike | None, language: str
) -> Rescored:
    """`source` is the user's model or results folder."""
    origin = origin_of(source) if source else None
    wording = origin.wording if origin else Wording(language, {}, {})
    model, terms = (
        (read_model(source, language), read_terms(source, language)) if source else (None, [])
    )
    corpus = Path(source or "", "corpus.txt")
    samples = samples_of(corpus) if origin and corpus.is_file() else []
    return Rescored(first, neural, model, wording, terms, samples)
