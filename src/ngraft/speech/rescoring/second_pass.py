"""Ranking a decoder's hypotheses again, by a neural model and the whole n-gram model."""

from collections import Counter
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace

from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.decoding.decoder import Decoder, Weights
from ngraft.speech.decoding.words import Hypothesis
from ngraft.speech.glossary.glossary import Glossary
from ngraft.speech.model_folder.manifest import Pretrained, SecondPassWeights
from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.speech.rescoring.neural import NeuralModel, Tokens
from ngraft.speech.scoring.words import END, WordModel
from ngraft.text.casing import lower
from ngraft.text.languages import LanguageChoice
from ngraft.text.scripts import join_unspaced
from ngraft.text.terms import Respeller, Term

LIST_SIZE = 100
TOKENS_PER_SECOND = 30  # that the neural model may read; this bounds its time
SPARE_TOKENS = 35


@dataclass(frozen=True)
class Scored:
    hypothesis: Hypothesis
    ngram: float
    neural: float
    length: int  # in spoken words

    def total(self, weights: SecondPassWeights) -> float:
        models = weights.ngram * self.ngram + weights.neural * self.neural
        return self.hypothesis.acoustic + models + weights.bonus * self.length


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
        self.concurrency = first.concurrency
        self.weights = first.weights
        self.second_pass = first.second_pass
        self.reviser = first.reviser
        self.segmenting = first.segmenting
        self._model = WordModel(model.ngrams) if model.ngrams else None
        self._normalizer = model.normalizer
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
        super().set_glossary(glossary)

    def set_prompt(self, prompt: str) -> None:
        self.first = self.first.with_options(prompt=prompt)

    def _written(self, text: str) -> str:
        """Return the text with its terms in written form, which the neural model knows better."""
        if text != text.lower() and not text.isupper():
            return text
        plain = lower(text, self._normalizer.language).split()
        return join_unspaced(" ".join(text for *_, text in self._respeller.spans(plain)))

    def _ngram_logp(self, words: list[str]) -> float:
        return self._model.read([*words, END], self._model.start)[0] if self._model else 0.0

    def scored(self, segment: AudioSegment) -> Iterator[list[Scored]]:
        return map(self._scored, self.first.decode(segment, LIST_SIZE))

    def _scored(self, found: list[Hypothesis]) -> list[Scored]:
        words = found[0].words
        seconds = words[-1].end - words[0].start if words else 0
        texts = [self.text(each.words) for each in found]
        tokens = [self._neural.tokens(self._written(text)) for text in texts]
        chosen = _affordable(tokens, TOKENS_PER_SECOND * seconds + SPARE_TOKENS)
        spoken = [self._normalizer.transcript(texts[n], Counter()) for n in chosen]
        neural = self._neural.logps([tokens[n] for n in chosen]) if chosen[1:] else [0.0]
        rows = zip(chosen, spoken, neural, strict=True)
        return [Scored(found[n], self._ngram_logp(said), logp, len(said)) for n, said, logp in rows]

    def decode(self, segment: AudioSegment, most: int = 1) -> Iterator[list[Hypothesis]]:
        for scored in self.scored(segment):
            scored.sort(key=lambda each: -each.total(self.second_pass))
            yield [each.hypothesis for each in scored[:most]]
