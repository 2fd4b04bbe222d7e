"""Decoding with Whisper in either runtime, with a domain's model fused in."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Self
from weakref import WeakValueDictionary

from ngraft.speech.audio.pauses import LONG_PIECES
from ngraft.speech.audio.voice import Speech
from ngraft.speech.backends.whisper.long_form import Transcription
from ngraft.speech.backends.whisper.revising import Reviser
from ngraft.speech.backends.whisper.runtime import BEAM_SIZE, SAMPLE_RATE, Runtime
from ngraft.speech.decoding.decoder import Decoder, Weights
from ngraft.speech.decoding.registry import Setup
from ngraft.speech.decoding.words import Hypothesis, Word, distinct
from ngraft.speech.fusion.revision import Fusion
from ngraft.speech.model_folder.manifest import SecondPassWeights
from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.text.languages import AUTO, LanguageChoice
from ngraft.util.arrays import Array
from ngraft.util.hashing import sampled_digest

MAX_BEAM_SIZE = 10
TUNED_SCALES = (0.35, 0.65, 1.35, 1.7)
_in_use = WeakValueDictionary[Setup, Runtime]()  # decoders of the same Whisper share it


class WhisperDecoder(Decoder):
    """What both runtimes' decoders share."""

    sample_rate = SAMPLE_RATE
    second_pass = SecondPassWeights(0.1, 0.2, 1)
    writes_prose = True
    piece_lengths = LONG_PIECES

    def __init__(self, runtime: Runtime, language: str, fusion: Fusion | None) -> None:
        self.runtime = runtime
        self.set_language(LanguageChoice(language))
        self._fusion = fusion
        self._prompt: list[int] = []
        self.weights = (
            Weights(fusion.weights.adapted, -fusion.weights.bonus) if fusion else Weights(0, 0)
        )
        usual = self.weights.language_weight
        self.language_weights = tuple(round(usual * s, 2) for s in TUNED_SCALES) if fusion else ()
        self.word_penalties = (0.0, -0.9, -1.5) if fusion else ()

    @classmethod
    def load_runtime(cls, setup: Setup) -> Runtime:
        raise NotImplementedError

    @classmethod
    def open(cls, setup: Setup, model: AdaptedModel) -> Self:
        name = setup.acoustic or ""
        key = replace(
            setup, acoustic=sampled_digest(name) if Path(name).is_dir() else name, language=""
        )
        runtime = _in_use[key] = _in_use.get(key) or cls.load_runtime(setup)
        return cls(runtime, setup.language, Fusion.of(model) if model.ngrams else None)

    def set_language(self, language: LanguageChoice) -> None:
        for code in {language.code, *language.candidates} - {AUTO}:
            self.runtime.tokens.opening(code)  # refuses one that the model lacks
        self.language = language.code
        self._choice = language

    def set_prompt(self, prompt: str) -> None:
        self._prompt = self.runtime.tokens.prompt(prompt)

    def _transcription(self, samples: Array, beam_size: int = BEAM_SIZE) -> Transcription:
        weights = self.weights
        fusion = self._fusion and self._fusion.scaled(weights.language_weight, weights.word_penalty)
        return Transcription(
            self.runtime,
            Speech.of(samples),
            self.language,
            Reviser(fusion, self.glossary, self._choice.script),
            self._prompt,
            beam_size,
            self._choice.candidates,
        )

    def hear(self, samples: Array) -> Hypothesis:
        return self._transcription(samples).run()

    def hear_in_parts(self, samples: Array) -> Iterator[Hypothesis]:
        return self._transcription(samples).parts()

    def decode(self, samples: Array) -> list[Word]:
        return self.hear(samples).words

    def nbest(self, samples: Array, most: int) -> list[Hypothesis]:
        """Return the transcript, and after it the other beams if one window has made it."""
        transcription = self._transcription(samples, min(max(most, BEAM_SIZE), MAX_BEAM_SIZE))
        return distinct(chain([transcription.run()], transcription.runners_up()), most)
