"""The decoder `parakeet[:<model or folder>]`."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Self

import numpy as np

from ngraft.errors import NgraftError
from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.audio.segmenter import Segmenting
from ngraft.speech.backends.hub import shared_runtime
from ngraft.speech.backends.parakeet import language as languages
from ngraft.speech.backends.parakeet.ending import without_invented_end
from ngraft.speech.backends.parakeet.model import ParakeetModel
from ngraft.speech.decoding.decoder import Decoder, Weights
from ngraft.speech.decoding.drafts import Draft
from ngraft.speech.decoding.registry import PARAKEET_LANGUAGES, Setup
from ngraft.speech.model_folder.manifest import SecondPassWeights
from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.speech.revision.draft import Unit
from ngraft.speech.revision.forced import total_logp
from ngraft.speech.scoring.boost import TermBooster
from ngraft.speech.scoring.ngram import NgramScorer
from ngraft.speech.scoring.tokens import ScorerSum, TokenScorer
from ngraft.speech.scoring.weights import FusionWeights
from ngraft.speech.scoring.words import DomainScorer
from ngraft.speech.transducer.forced import TransducerScorer
from ngraft.speech.transducer.network import Prefix
from ngraft.speech.transducer.search import GREEDY, BeamPath, BeamSearch, BeamSettings
from ngraft.text.languages import AUTO, LanguageChoice
from ngraft.util.arrays import Array

BEAM = BeamSettings()
MAX_BEAM_SIZE = 10
MIN_RETRY_LOGP = -0.7  # per token


def _usual_weights(domain: DomainScorer | None) -> FusionWeights:
    if not (domain and domain.base):
        return FusionWeights.stored("parakeet-without-base")
    # The base stands for what Parakeet knows already, and it knows English best.
    is_english = domain.normalizer.language == "en"
    return FusionWeights.stored("parakeet-english" if is_english else "parakeet-other")


def _text(units: list[Unit]) -> str:
    return "".join(unit.text for unit in units)


class ParakeetDecoder(Decoder):
    second_pass = SecondPassWeights(0.1, 0.2, 1)
    writes_prose = True
    concurrency = "threads"
    segmenting = Segmenting(25)
    weights = Weights(0, 0)

    def __init__(self, model: ParakeetModel, setup: Setup, domain: DomainScorer | None) -> None:
        self.model = model
        self.sample_rate = model.config.feature_extractor.sampling_rate
        self._is_built_in = setup.acoustic == setup.spec.default_model
        self.set_language(LanguageChoice(setup.language))
        self._domain = domain
        self._usual = _usual_weights(domain)
        self._ngrams: NgramScorer | None = None
        if domain:
            weight, bonus = self._usual.adapted, self._usual.bonus
            self.set_weights(Weights(weight, -bonus))
            self.language_weights = tuple(round(weight * s, 2) for s in (0.35, 0.65, 1.35, 1.7))
            self.word_penalties = tuple(round(-bonus * s, 2) for s in (0, 0.5, 1.5, 2))

    @classmethod
    def check(cls, setup: Setup, word_penalty: float | None) -> None:
        if setup.compute_type not in (None, "int8", "float32"):
            raise NgraftError(
                f"Parakeet cannot compute in {setup.compute_type}. Use int8 or float32."
            )
        if setup.acoustic == setup.spec.default_model:
            _require_known(setup.language)

    @classmethod
    def open(cls, setup: Setup, model: AdaptedModel) -> Self:
        cls.check(setup, None)
        domain = DomainScorer.of(model) if model.ngrams else None
        return cls(shared_runtime(setup, ParakeetModel), setup, domain)

    def set_weights(self, weights: Weights) -> None:
        if self._domain and weights != self.weights:  # an equal scorer keeps what it remembers
            own = self._usual.scaled(weights.language_weight, weights.word_penalty)
            self._ngrams = NgramScorer(self._domain, own)
        self.weights = weights

    def set_language(self, language: LanguageChoice) -> None:
        for code in (language.code, *language.candidates) if self._is_built_in else ():
            _require_known(code)
        self.language = language.code
        self._candidates = language.candidates or PARAKEET_LANGUAGES

    def _scorers(self, language: str) -> list[TokenScorer]:
        fits = self._domain and self._domain.normalizer.language == language
        booster = self.glossary.booster(language)
        return [each for each in (self._ngrams if fits else None, booster) if each]

    def _paths(
        self, frames: Array, start: Prefix, language: str, most: int = 1, is_held: bool = False
    ) -> list[BeamPath]:
        """Search the frames. `is_held` keeps the text to the language's letters and words."""
        subwords = self.model.subwords
        scorers = [] if language == AUTO else self._scorers(language)
        beam = replace(BEAM, size=min(max(most, BEAM.size), MAX_BEAM_SIZE))
        search = BeamSearch(
            self.model,
            subwords.pieces,
            subwords.penalties(language) if is_held else None,
            scorers[0] if len(scorers) == 1 else ScorerSum(*scorers),
            beam if scorers or most > 1 else GREEDY,
        )
        paths = search.run(frames, start)
        if most > 1 or not isinstance(search.scorer, TermBooster):
            return paths
        # A list alone changes nothing where it brings in no further term.
        plain = replace(search, scorer=ScorerSum(), settings=GREEDY).run(frames, start)
        ours, theirs = (search.scorer.count(_text(self._units(p[0]))) for p in (paths, plain))
        return paths if ours > theirs else plain

    def _units(self, path: BeamPath) -> list[Unit]:
        return self.model.subwords.units(path.emissions, self.model.config.frame_seconds)

    def _plainly(self, samples: Array) -> list[Unit]:
        frames = self.model.encode(samples)
        return self._units(self._paths(frames, Prefix(self.model.blank), AUTO)[0])

    def _in_language(
        self, frames: Array, start: Prefix, language: str, most: int
    ) -> tuple[str, list[BeamPath]]:
        """Return the language of the speech, and its paths."""
        paths = self._paths(frames, start, language, most)
        text = _text(self._units(paths[0]))
        if language == AUTO:
            language = languages.likeliest(text, self._candidates)
            if self._scorers(language):
                paths = self._paths(frames, start, language, most)
        elif languages.is_doubtful(text, language):
            other = languages.sure_language(text, self._candidates)
            language = other or language
            paths = self._paths(frames, start, language, most, is_held=not other)
        return language, paths

    def _drafts(self, segment: AudioSegment, language: str, most: int) -> Iterator[Draft]:
        model = self.model
        frames = model.encode(segment.samples)
        start = Prefix(model.blank)
        language, paths = self._in_language(frames, start, language, most)
        seconds = model.config.frame_seconds
        scorer = TransducerScorer(model, frames, seconds, start, model.subwords.tokens_of)
        again = cache(lambda data: self._plainly(np.frombuffer(data, np.float32)))
        for path in paths:
            units = without_invented_end(self._units(path), segment, lambda s: again(s.tobytes()))
            yield Draft(units, language, scorer, acoustic=path.acoustic)

    def search(self, segment: AudioSegment, most: int, earlier: str = "") -> Iterator[Draft]:
        return self._drafts(segment, self.language, most)

    def search_again(self, segment: AudioSegment, first: Draft) -> Draft:
        draft = next(self._drafts(segment, first.language if first.units else self.language, 1))
        tokens = sum(len(unit.tokens) for unit in draft.units)
        is_sure = total_logp(draft.units) > MIN_RETRY_LOGP * tokens
        return draft if is_sure or not first.units else replace(draft, units=[])


def _require_known(language: str) -> None:
    if language not in (*PARAKEET_LANGUAGES, AUTO):
        raise NgraftError(
            f"Parakeet does not know the language {language}. Use the decoder "
            "faster-whisper:large-v3-turbo."
        )
