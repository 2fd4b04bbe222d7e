"""The interface of a decoder."""

import os
from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass, replace
from typing import Self

from ngraft.errors import NgraftError
from ngraft.speech.audio.channels import speakers
from ngraft.speech.audio.clips import Clip
from ngraft.speech.audio.given import Audio, as_clip
from ngraft.speech.audio.pauses import SHORT_PIECES, spoken_pieces
from ngraft.speech.decoding.registry import Setup
from ngraft.speech.decoding.transcript import Transcript, joined
from ngraft.speech.decoding.words import (
    FrameResult,
    Hypothesis,
    Word,
    joined_pieces,
    report_remarks,
)
from ngraft.speech.glossary.glossary import Glossary
from ngraft.speech.model_folder.manifest import SecondPassWeights
from ngraft.speech.model_folder.reading import AdaptedModel, open_model
from ngraft.text.glossary import Terms, entries_of
from ngraft.text.languages import AUTO, LanguageChoice
from ngraft.util.arrays import Array

ANY = LanguageChoice(AUTO)


@dataclass(frozen=True)
class Weights:
    """A decoder's two weights, in its own units."""

    language_weight: float
    word_penalty: float


class Decoder:
    """Turns audio into words. Decoding changes nothing in it, so threads can share one."""

    sample_rate: int
    language = "en"
    weights: Weights
    second_pass: SecondPassWeights
    glossary = Glossary(open_model(None))
    identify: Callable[[], str]  # returns a fingerprint of its models
    writes_prose = False  # with capitals and punctuation
    can_fork = True  # to decode several pieces at once
    piece_lengths = SHORT_PIECES
    # The values that tuning tries.
    language_weights: tuple[float, ...]
    word_penalties: tuple[float, ...]

    @classmethod
    def check(cls, setup: Setup, word_penalty: float | None) -> None:
        """Raise for a mistake that can be seen before any work is done."""

    @classmethod
    def open(cls, setup: Setup, model: AdaptedModel) -> Self:
        """Load the decoder at its default weights. Only `load_decoder` calls this."""
        raise NotImplementedError

    def set_weights(self, weights: Weights) -> None:
        self.weights = weights

    def set_language(self, language: LanguageChoice) -> None:
        if self.language not in (language.candidates or [language.code]) and language != ANY:
            raise NgraftError(f"This decoder hears only the language {self.language}. Use Whisper.")

    def set_glossary(self, glossary: Glossary) -> None:
        self.glossary = glossary

    def set_prompt(self, prompt: str) -> None:
        raise NgraftError("Only Whisper takes a prompt. Give --decoder whisper:<model>.")

    def with_options(
        self,
        language_weight: float | None = None,
        word_penalty: float | None = None,
        prompt: str | None = None,
        terms: Terms | None = None,
    ) -> Self:
        """Return a decoder that shares this one's models, and has these options changed."""
        changed = copy(self)
        given = {"language_weight": language_weight, "word_penalty": word_penalty}
        changed.set_weights(
            replace(self.weights, **{k: v for k, v in given.items() if v is not None})
        )
        if prompt:
            changed.set_prompt(prompt)
        if terms:
            language = None if self.language == AUTO else self.language
            changed.set_glossary(self.glossary.plus(entries_of(terms, language)))
        return changed

    def decode(self, samples: Array) -> list[Word]:
        """Return the words in one of `pieces`, given as float32 samples."""
        raise NotImplementedError

    def hear(self, samples: Array) -> Hypothesis:
        """Decode a piece, and say what else was noticed in it."""
        return Hypothesis(self.decode(samples), 0)

    def hear_in_parts(self, samples: Array) -> Iterator[Hypothesis]:
        """Yield the same as `hear`, each part as soon as it is final."""
        yield self.hear(samples)

    def nbest(self, samples: Array, most: int) -> list[Hypothesis]:
        """Return at least one hypothesis for a piece, each with other words, best first."""
        raise NotImplementedError

    def decode_with_frames(self, samples: Array) -> FrameResult:
        """Decode a piece, and keep what finding and aligning need."""
        raise NotImplementedError

    def text(self, words: list[Word]) -> str:
        return joined(words, self.writes_prose)

    def transcript(self, heard: Hypothesis) -> Transcript:
        language = heard.language or self.language
        return Transcript(heard.words, language, self.writes_prose, heard.remarks)

    def pieces(self, clip: Clip, for_lists: bool = False) -> Iterator[tuple[int, float, Array]]:
        """Yield the channel, start and samples of each stretch of speech; short ones for `nbest`.

        Channels with a speaker each are taken apart.
        """
        lengths = SHORT_PIECES if for_lists else self.piece_lengths
        for channel in speakers(clip) if clip.channel is None else [clip.channel]:
            own = replace(clip, channel=channel)
            for start, samples in spoken_pieces(own, self.sample_rate, lengths):
                yield channel, start, samples

    def transcribe(
        self,
        audio: Audio,
        sample_rate: int | None = None,
        *,
        language_weight: float | None = None,
        word_penalty: float | None = None,
        prompt: str | None = None,
        terms: Terms | None = None,
    ) -> Transcript:
        """Return the words in audio of any length, timed from the start of its file.

        `audio` is a path, a file's bytes, a file object, or an array at `sample_rate`. The options
        hold for this call alone.
        """
        own = self.with_options(language_weight, word_penalty, prompt, terms)
        with as_clip(audio, sample_rate) as clip:
            heard = joined_pieces(
                [
                    (channel, own.hear(samples).shifted(start))
                    for channel, start, samples in own.pieces(clip)
                ]
            )
        report_remarks(
            heard, clip.source if isinstance(audio, Clip | str | os.PathLike) else "The audio"
        )
        return own.transcript(heard)
