"""A decoder: the one line of steps from audio to words, of which a backend gives the search."""

import os
from collections.abc import Callable, Iterable, Iterator
from copy import copy
from dataclasses import dataclass, replace
from typing import Literal, Self

from ngraft.errors import NgraftError
from ngraft.speech.audio.channels import speakers
from ngraft.speech.audio.clips import Clip
from ngraft.speech.audio.given import GIVEN, Audio, as_clip
from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.audio.segmenter import Segmenting, from_next_voice, segments
from ngraft.speech.decoding.drafts import Draft
from ngraft.speech.decoding.missed_speech import missed_speech
from ngraft.speech.decoding.registry import Setup
from ngraft.speech.decoding.reviser import Reviser
from ngraft.speech.decoding.timing import words_of
from ngraft.speech.decoding.transcript import Transcript, joined
from ngraft.speech.decoding.words import (
    FrameResult,
    Hypothesis,
    Remark,
    Word,
    distinct,
    joined_segments,
    report_remarks,
)
from ngraft.speech.glossary.glossary import Glossary
from ngraft.speech.model_folder.manifest import SecondPassWeights
from ngraft.speech.model_folder.reading import AdaptedModel, open_model
from ngraft.speech.revision.draft import Unit
from ngraft.speech.revision.forced import total_logp
from ngraft.text.glossary import Terms, entries_of
from ngraft.text.languages import AUTO, LanguageChoice
from ngraft.util.arrays import Array

Concurrency = Literal["forks", "threads"]
ANY = LanguageChoice(AUTO)
NO_WORDS = "someone seems to speak, but no words were made out"
NO_SPEECH = "there is sound, but no speech was found in it"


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
    reviser = Reviser(Glossary(open_model(None)))
    prompt = ""
    identify: Callable[[], str]  # returns a fingerprint of its models
    writes_prose = False  # with capitals and punctuation
    concurrency: Concurrency | None = "forks"  # how it decodes several segments at once
    segmenting = Segmenting()
    # The values that tuning tries.
    language_weights: tuple[float, ...] = ()
    word_penalties: tuple[float, ...] = ()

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

    @property
    def glossary(self) -> Glossary:
        return self.reviser.glossary

    def set_glossary(self, glossary: Glossary) -> None:
        self.reviser = replace(self.reviser, glossary=glossary)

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

    def search(self, segment: AudioSegment, most: int, earlier: str = "") -> Iterator[Draft]:
        """Yield the best draft of a segment, and if `most` is over 1, any others in order.

        `earlier` is the `context` that it gave for the window before.
        """
        raise NotImplementedError

    def search_again(self, segment: AudioSegment, first: Draft) -> Draft:
        """Return the draft of speech that `first` has missed; an empty one if it is not sure."""
        return next(self.search(segment, 1))

    def decode_with_frames(self, samples: Array) -> FrameResult:
        """Decode a segment, and keep what finding and aligning need."""
        raise NotImplementedError

    def _revised(self, draft: Draft, segment: AudioSegment, remarks: list[Remark]) -> list[Unit]:
        span = segment.in_recording(0, segment.seconds)
        if draft.warning:
            remarks.append(Remark(*span, draft.warning))
        if draft.units and self.reviser.lacks_model_for(draft.language):
            text = f"the speech is {draft.language}, so the model is not used"
            remarks.append(Remark(*span, text))
        return self.reviser.revise(draft, self.prompt)

    def _hypotheses(
        self, segment: AudioSegment, best: Draft, others: Iterable[Draft]
    ) -> Iterator[Hypothesis]:
        remarks: list[Remark] = []

        def decode_again(part: AudioSegment) -> list[Unit]:
            draft = self.search_again(part, best)
            if not (draft.units or draft.warning):
                draft = replace(draft, warning=NO_WORDS)
            return self._revised(draft, part, remarks)

        def hypothesis(draft: Draft, units: list[Unit]) -> Hypothesis:
            acoustic = total_logp(units) if draft.acoustic is None else draft.acoustic
            whole = sorted(units + missed, key=lambda unit: unit.start) if missed else units
            words = list(words_of(whole, segment, self.writes_prose))
            return Hypothesis(words, acoustic, draft.language, remarks, segment.channel)

        units = self._revised(best, segment, remarks)
        missed = missed_speech(segment, best.units, decode_again)
        yield hypothesis(best, units)
        yield from (hypothesis(each, self.reviser.revise(each, self.prompt)) for each in others)

    def decode(self, segment: AudioSegment, most: int = 1) -> Iterator[list[Hypothesis]]:
        """Yield up to so many hypotheses, best first: for the segment, or for each window of it."""
        if remarks := [Remark(*span, NO_SPEECH) for span in segment.other_sounds]:
            yield [Hypothesis([], 0, None, remarks, segment.channel)]
        earlier = ""
        while segment.kept:
            drafts = self.search(segment, most, earlier)
            best = next(drafts)
            done = segment if best.until is None else segment.part(0, best.until)
            yield distinct(self._hypotheses(done, best, drafts), most)
            if best.until is None:
                return
            segment = from_next_voice(segment, best.until)
            earlier = best.context

    def text(self, words: list[Word]) -> str:
        return joined(words, self.writes_prose)

    def segments(self, clip: Clip) -> Iterator[AudioSegment]:
        """Yield a clip's segments. Channels with a speaker each are taken apart."""
        for channel in speakers(clip) if clip.channel is None else [clip.channel]:
            yield from segments(replace(clip, channel=channel), self.sample_rate, self.segmenting)

    def stream(self, clip: Clip) -> Iterator[Hypothesis]:
        """Yield the words as soon as they are final."""
        return (found[0] for segment in self.segments(clip) for found in self.decode(segment))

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
            heard = joined_segments(list(own.stream(clip)))
        report_remarks(heard, clip.source if isinstance(audio, Clip | str | os.PathLike) else GIVEN)
        language = heard.language or own.language
        return Transcript(heard.words, language, own.writes_prose, heard.remarks)
