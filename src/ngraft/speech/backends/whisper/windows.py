"""Hearing one window of audio as Whisper does alone, with guards against its loops and lapses."""

from collections.abc import Sequence
from dataclasses import dataclass

import regex

from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.audio.vad import overlap
from ngraft.speech.backends.whisper.forced import WindowScorer, timed_units
from ngraft.speech.backends.whisper.loops import endless_loop, hurried_loop
from ngraft.speech.backends.whisper.runtime import (
    BEAM_SIZE,
    MAX_POSITIONS,
    MAX_TEXT_TOKENS,
    Beam,
    Window,
)
from ngraft.speech.backends.whisper.tokens import MAX_PROMPT_TOKENS, Tokens
from ngraft.speech.decoding.drafts import Draft
from ngraft.speech.decoding.timing import spoken_letters, without_pauses

TOKENS_PER_SECOND = 30
SPARE_TOKENS = 20
EARLIER_TOKENS = 60  # as the prompt; more mostly passes errors on
MAX_LETTERS_PER_SECOND = 32
SPARE_LETTERS = 15
UNPUNCTUATED = regex.compile(r"(?:[^\s\p{P}\p{Lu}]*(?:['’I-][^\s\p{P}\p{Lu}]*)* ){25}")
MIN_SHARE_AFTER_RESTYLING = 0.9
# A prompt that only shows capitals and punctuation.
STYLE_PROMPTS = {"en": " Hello, and welcome. Well, let's begin."}


@dataclass(frozen=True, kw_only=True)
class WindowDraft(Draft):
    beams: list[Beam]  # its own first
    is_cut_short: bool  # at a loop, or at Whisper's most tokens

    @property
    def text(self) -> str:
        return "".join(unit.text for unit in self.units)


def lacks_punctuation(text: str) -> bool:
    """Whether a text has a long stretch with neither a capital nor a mark."""
    return bool(UNPUNCTUATED.search(f"{text} "))


@dataclass(frozen=True)
class WindowReader:
    tokens: Tokens
    window: Window
    segment: AudioSegment
    language: str
    prompt: Sequence[int] = ()  # the user's
    beam_size: int = BEAM_SIZE

    def _opening(self, earlier: str) -> list[int]:
        room = min(EARLIER_TOKENS, MAX_PROMPT_TOKENS - len(self.prompt))
        before = [*self.prompt, *(self.tokens.encode(earlier)[-room:] if room else [])]
        opening = self.tokens.opening(self.language)
        return [self.tokens.earlier_text, *before, *opening] if before else opening

    def _text_tokens(self, beam: Beam) -> list[int]:
        return [token for token in beam.tokens if token < self.tokens.end]

    def _first_tokens(self, tokens: Sequence[int], count: int) -> list[int]:
        """Return the tokens before the text token with this number, time stamps included."""
        places = [place for place, token in enumerate(tokens) if token < self.tokens.end]
        return list(tokens[: places[count]] if count < len(places) else tokens)

    def draft_of(self, beams: list[Beam], is_cut_short: bool = False) -> WindowDraft:
        """Time the first beam's words, as far as they go without a loop."""
        scorer = WindowScorer(self.window, self.tokens, self._opening(""))
        text = self._text_tokens(beams[0])[: scorer.room]
        loop = endless_loop(text)
        while True:
            text = text[:loop]
            is_cut_short |= loop is not None
            units = self.tokens.units(self._first_tokens(beams[0].tokens, len(text)))
            if not any(spoken_letters(unit.text) for unit in units):
                units = []
                break
            forced = scorer.force(units, self.segment.seconds)
            voiced = [overlap(self.segment.voiced, 0, time) for time in forced.starts]
            if (loop := hurried_loop(text, self.tokens.text, voiced)) is None:
                units = without_pauses(timed_units(units, forced), self.segment)
                break
        return WindowDraft(
            units,
            self.language,
            scorer,
            [self.tokens.units(beam.tokens) for beam in beams[1:]],
            mean_logp=beams[0].mean_logp if units else 0.0,
            beams=beams,
            is_cut_short=is_cut_short,
        )

    def _is_plausible(self, beam: Beam) -> bool:
        if beam.is_silence:
            return False
        text = self._text_tokens(beam)
        letters = spoken_letters(self.tokens.text(text[: endless_loop(text)]))
        return letters <= MAX_LETTERS_PER_SECOND * self.segment.seconds + SPARE_LETTERS

    def search(self, earlier: str, with_stamps: bool) -> WindowDraft:
        prompt = self._opening(earlier) + ([] if with_stamps else [self.tokens.no_stamps])
        most = min(
            round(TOKENS_PER_SECOND * self.segment.seconds) + SPARE_TOKENS,
            MAX_TEXT_TOKENS,
            MAX_POSITIONS - len(prompt),
        )
        beams = self.window.search(prompt, self.beam_size, most)
        beams.sort(key=lambda beam: endless_loop(self._text_tokens(beam)) is not None)
        if not self._is_plausible(beams[0]):
            beams = [Beam([], beams[0].mean_logp, beams[0].no_speech)]
        return self.draft_of(beams, len(beams[0].tokens) >= most)

    def read(self, earlier: str, with_stamps: bool) -> WindowDraft:
        """Search after the earlier text, and once more in another way if that goes wrong."""
        draft = self.search(earlier, with_stamps)
        if draft.is_cut_short or not draft.units:
            other = self.search("", with_stamps if earlier else not with_stamps)
            is_better = not other.is_cut_short or len(other.units) > len(draft.units)
            return other if other.units and is_better else draft
        style = STYLE_PROMPTS.get(self.language, "")
        if lacks_punctuation(draft.text) and (style or earlier):
            other = self.search(style, with_stamps)
            is_whole = len(other.units) >= MIN_SHARE_AFTER_RESTYLING * len(draft.units)
            if is_whole and not other.is_cut_short and not lacks_punctuation(other.text):
                return other
        return draft
