"""Transcribing speech window by window, so that all of it gets words or a warning."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

import numpy as np

from ngraft.speech.audio.vad import Stretch, overlap
from ngraft.speech.audio.voice import MARGIN_SECONDS, Speech
from ngraft.speech.backends.whisper.cutting import choose_cut
from ngraft.speech.backends.whisper.language import likeliest, other_language
from ngraft.speech.backends.whisper.revising import Reviser
from ngraft.speech.backends.whisper.runtime import (
    BEAM_SIZE,
    MIN_MEAN_LOGP,
    NO_SPEECH,
    WINDOW_SECONDS,
    Runtime,
    Window,
)
from ngraft.speech.backends.whisper.timing import words_of
from ngraft.speech.backends.whisper.unheard import unheard_spans, without_overlap
from ngraft.speech.backends.whisper.windows import Draft, WindowReader, lacks_punctuation
from ngraft.speech.decoding.words import Hypothesis, Remark
from ngraft.speech.fusion.draft import Unit
from ngraft.text.languages import AUTO

EARLIER_TOKENS = 60  # as the prompt; more mostly passes errors on
MIN_REST_SECONDS = 0.2  # of speech after the last window; less is the end of its last word
RETRY_PEAK = 0.5
SPARE_MEAN_LOGP = 0.5
ONE_REMARK_SECONDS = 3  # equal remarks that lie this near become one


@dataclass
class Transcription:
    """The work on one stretch of a recording."""

    runtime: Runtime
    speech: Speech
    language: str  # AUTO until the first window has told
    reviser: Reviser
    prompt: Sequence[int]
    beam_size: int = BEAM_SIZE
    candidates: Sequence[str] = ()  # for the language
    only_draft: tuple[WindowReader, Draft] | None = None  # if one window holds all the speech
    mean_logps: list[float] = field(default_factory=list)  # of the windows with words
    remarks: list[Remark] = field(default_factory=list)

    def _remark(self, span: Stretch, text: str) -> None:
        start, end = self.speech.in_recording(*span)
        last = self.remarks[-1] if self.remarks else None
        if last and last.text == text and start - last.end < ONE_REMARK_SECONDS:
            start = self.remarks.pop().start
        self.remarks.append(Remark(start, end, text))

    def _other_language(self, window: Window, span: Stretch) -> str | None:
        """Return the window's language, if it is clearly not the one asked for."""
        if not self.runtime.tokens.is_multilingual:
            self.language = "en"
            return None
        chances = window.language()
        if self.language == AUTO:
            self.language = likeliest(chances, self.candidates)
        return other_language(chances, self.language, overlap(self.speech.voiced, *span))

    def _remark_on_language(self, span: Stretch, other: str) -> None:
        self._remark(
            span,
            f"the language seems to be {other}, not {self.language}, so words may be invented or "
            f"left out. If so, give --language {other} or auto",
        )

    def _reader(self, window: Window, span: Stretch, prompt: Sequence[int]) -> WindowReader:
        tokens = self.runtime.tokens
        return WindowReader(
            tokens, window, self.speech, span, self.language, prompt, self.beam_size
        )

    def _revised(self, draft: Draft) -> list[Unit]:
        if self.reviser.lacks_model_for(self.language):
            self._remark(
                (0, self.speech.seconds), f"the speech is {self.language}, so the model is not used"
            )
        prompt = self.runtime.tokens.text(self.prompt)
        return self.reviser.revise(draft.units, draft.rivals, draft.listener, self.language, prompt)

    def _by_windows(self) -> Iterator[list[Unit]]:
        earlier: list[int] = []
        total = self.speech.seconds
        position = 0.0
        while overlap(self.speech.voiced, position, total) > (MIN_REST_SECONDS if position else 0):
            voice = self.speech.next_voice(position)
            start = max(position, voice - MARGIN_SECONDS) if position else 0.0
            span = start, min(start + WINDOW_SECONDS, total)
            window = self.runtime.encode(self.speech.between(*span))
            other = self._other_language(window, span)
            reader = self._reader(window, span, self.prompt)
            draft = reader.read(earlier, with_stamps=total > WINDOW_SECONDS)
            if draft.units:
                self.mean_logps.append(draft.beams[0].mean_logp)
            position = total
            if span[1] < total or draft.is_cut_short:
                count, position = choose_cut(draft.units, self.speech, span)
                draft = replace(draft, units=draft.units[:count])
            if other:
                self._remark_on_language((start, position), other)
            if not start and position == total:
                self.only_draft = reader, draft
            yield self._revised(draft)
            is_good_example = not (other or draft.is_cut_short or lacks_punctuation(draft.text))
            # The draft, so that fusion has no say in what later windows hear.
            written = [token for unit in draft.units for token in unit.tokens]
            earlier = (earlier + written)[-EARLIER_TOKENS:] if is_good_example else []

    def _again(self, span: Stretch) -> list[Unit] | None:
        """Decode a span alone and at full volume. Return None if that gives nothing sure."""
        samples = self.speech.between(*span)
        gain = RETRY_PEAK / (np.abs(samples).max() + 1e-6)
        window = self.runtime.encode(samples * np.float32(gain))
        if other := self._other_language(window, span):
            self._remark_on_language(span, other)
            return []
        draft = self._reader(window, span, []).search([], with_stamps=False)
        best = draft.beams[0]
        # In noise, Whisper is unsure of everything.
        usual = fmean(self.mean_logps or [0.0])
        is_sure = best.mean_logp >= min(MIN_MEAN_LOGP, usual - SPARE_MEAN_LOGP)
        if not draft.units or not is_sure or best.no_speech > NO_SPEECH:
            return None
        return self._revised(draft)

    def _fill_gap(self, heard: list[Unit], following: Sequence[Unit]) -> None:
        """Decode again the speech before the next word that has got none, or else remark on it."""
        gap = (
            heard[-1].end if heard else 0.0,
            following[0].start if following else self.speech.seconds,
        )
        for span in unheard_spans(self.speech, gap, has_words=bool(heard or following)):
            found = self._again(span)
            if found is None:
                self._remark(span, "someone seems to speak, but no words were made out")
            heard += without_overlap(heard, found or [], following)

    def _hypothesis(self, units: list[Unit]) -> Hypothesis:
        words = list(words_of(units, self.speech))
        language = None if self.language == AUTO else self.language
        return Hypothesis(words, sum(unit.logp for unit in units), language)

    def parts(self) -> Iterator[Hypothesis]:
        """Yield each window's words as soon as they are final. The last part has the remarks."""
        heard: list[Unit] = []
        for units in self._by_windows():
            done = len(heard)
            for place, unit in enumerate(units):
                self._fill_gap(heard, units[place:])
                heard.append(unit)
            yield self._hypothesis(heard[done:])
        done = len(heard)
        self._fill_gap(heard, [])
        for start, end in self.speech.other_sounds:
            self.remarks.append(Remark(start, end, "there is sound, but no speech was found in it"))
        remarks = sorted(self.remarks, key=lambda remark: remark.start)
        yield replace(self._hypothesis(heard[done:]), remarks=remarks)

    def run(self) -> Hypothesis:
        parts = list(self.parts())
        words = [word for part in parts for word in part.words]
        return replace(parts[-1], words=words, acoustic=sum(part.acoustic for part in parts))

    def runners_up(self) -> Iterator[Hypothesis]:
        """Yield, after `run`, Whisper's other hypotheses, if one window held all the speech."""
        if not (self.only_draft and self.only_draft[1].units):
            return
        reader, draft = self.only_draft
        for beam in draft.beams[1:]:
            other = reader.draft_of([beam])
            if other.units and not other.is_cut_short:
                units = self._revised(other)
                yield self._hypothesis(units)
