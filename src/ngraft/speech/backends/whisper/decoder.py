"""Decoding with Whisper in either runtime. A domain's model is fused in by revising its draft."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Self

from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.audio.segmenter import Segmenting, split
from ngraft.speech.audio.vad import overlap
from ngraft.speech.backends.hub import shared_runtime
from ngraft.speech.backends.whisper.cutting import choose_cut
from ngraft.speech.backends.whisper.language import likeliest, other_language
from ngraft.speech.backends.whisper.runtime import (
    BEAM_SIZE,
    MIN_MEAN_LOGP,
    NO_SPEECH,
    SAMPLE_RATE,
    WINDOW_SECONDS,
    Runtime,
)
from ngraft.speech.backends.whisper.windows import WindowReader, lacks_punctuation
from ngraft.speech.decoding.decoder import Decoder, Weights
from ngraft.speech.decoding.drafts import Draft
from ngraft.speech.decoding.registry import Setup
from ngraft.speech.fusion.fusion import Fusion
from ngraft.speech.model_folder.manifest import SecondPassWeights
from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.text.languages import AUTO, LanguageChoice

MAX_BEAM_SIZE = 10
TUNED_SCALES = (0.35, 0.65, 1.35, 1.7)
SPARE_MEAN_LOGP = 0.5


class WhisperDecoder(Decoder):
    """What both runtimes' decoders share."""

    sample_rate = SAMPLE_RATE
    second_pass = SecondPassWeights(0.1, 0.2, 1)
    writes_prose = True
    segmenting = Segmenting(300, speech_only=True)  # it makes its own windows of these

    def __init__(self, runtime: Runtime, language: str, fusion: Fusion | None) -> None:
        self.runtime = runtime
        self.set_language(LanguageChoice(language))
        self._fusion = fusion
        usual = fusion.weights.adapted if fusion else 0
        self.set_weights(Weights(usual, -fusion.weights.bonus if fusion else 0))
        self.language_weights = tuple(round(usual * s, 2) for s in TUNED_SCALES) if fusion else ()
        self.word_penalties = (0.0, -0.9, -1.5) if fusion else ()

    @classmethod
    def load_runtime(cls, setup: Setup) -> Runtime:
        raise NotImplementedError

    @classmethod
    def open(cls, setup: Setup, model: AdaptedModel) -> Self:
        fusion = Fusion.of(model) if model.ngrams else None
        return cls(shared_runtime(setup, cls.load_runtime), setup.language, fusion)

    def set_weights(self, weights: Weights) -> None:
        self.weights = weights
        fusion = self._fusion and self._fusion.scaled(weights.language_weight, weights.word_penalty)
        self.reviser = replace(self.reviser, fusion=fusion)

    def set_language(self, language: LanguageChoice) -> None:
        for code in {language.code, *language.candidates} - {AUTO}:
            self.runtime.tokens.opening(code)  # refuses one that the model lacks
        self.language = language.code
        self._candidates = language.candidates
        self.reviser = replace(self.reviser, script=language.script)

    def set_prompt(self, prompt: str) -> None:
        self.runtime.tokens.prompt(prompt)  # refuses one that is too long
        self.prompt = prompt

    def _reader(self, segment: AudioSegment, language: str) -> tuple[WindowReader, str | None]:
        """Encode a segment. Return its reader, and a warning if it is in another language."""
        tokens = self.runtime.tokens
        window = self.runtime.encode(segment.samples)
        if not tokens.is_multilingual:
            return WindowReader(tokens, window, segment, "en"), None
        chances = window.language()
        if language == AUTO:
            language = likeliest(chances, self._candidates)
        other = other_language(chances, language, overlap(segment.voiced, 0, segment.seconds))
        warning = other and (
            f"the language seems to be {other}, not {language}, so words may be invented or "
            f"left out. If so, give --language {other} or auto"
        )
        return WindowReader(tokens, window, segment, language), warning

    def search(self, segment: AudioSegment, most: int, earlier: str = "") -> Iterator[Draft]:
        if most > 1:  # all hypotheses must end at one place
            window = next(split(segment, WINDOW_SECONDS))
        else:
            window = segment.part(0, min(WINDOW_SECONDS, segment.seconds))
        goes_on = len(window.samples) < len(segment.samples)
        reader, warning = self._reader(window, self.language)
        prompt = self.runtime.tokens.prompt(self.prompt) if self.prompt else []
        reader = replace(reader, prompt=prompt, beam_size=min(max(most, BEAM_SIZE), MAX_BEAM_SIZE))
        best = reader.read(earlier, with_stamps=goes_on or bool(earlier))
        if most > 1:
            best = replace(best, until=window.seconds if goes_on else None)
        elif goes_on or best.is_cut_short:
            count, until = choose_cut(best.units, segment, window.seconds)
            best = replace(best, units=best.units[:count], until=until)
        is_good_example = not (warning or best.is_cut_short or lacks_punctuation(best.text))
        yield replace(best, warning=warning, context=earlier + best.text if is_good_example else "")
        others = (reader.draft_of([beam]) for beam in best.beams[1:] if best.units)
        yield from (other for other in others if other.units and not other.is_cut_short)

    def search_again(self, segment: AudioSegment, first: Draft) -> Draft:
        reader, warning = self._reader(segment, first.language)
        if not warning:
            draft = reader.search("", with_stamps=False)
            best = draft.beams[0]
            # In noise, Whisper is unsure of everything.
            is_sure = best.mean_logp >= min(MIN_MEAN_LOGP, first.mean_logp - SPARE_MEAN_LOGP)
            if is_sure and best.no_speech <= NO_SPEECH:
                return draft
        return Draft([], first.language, warning=warning)
