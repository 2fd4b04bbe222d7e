"""Transcribing speech window by window, so that all of it gets words or a warning."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from statistics import fmean

import numpy as np

from ngraft.speech.audio.pauses import FRAMES_PER_SECOND, loudness, smoothed
from ngraft.speech.audio.voice import MARGIN_SECONDS, RATE, Speech, Stretch, overlap
from ngraft.speech.backends.whisper.language import likeliest, other_language
from ngraft.speech.backends.whisper.runtime import (
    BEAM_SIZE,
    MIN_MEAN_LOGP,
    NO_SPEECH,
    WINDOW_SECONDS,
    Runtime,
    Window,
)
from ngraft.speech.backends.whisper.timing import words_of
from ngraft.speech.backends.whisper.windows import (
    Draft,
    WindowReader,
    lacks_punctuation,
)
from ngraft.speech.decoding.words import Hypothesis, Remark
from ngraft.speech.fusion.draft import Unit
from ngraft.speech.fusion.neighbours import letters_of
from ngraft.speech.fusion.revision import Fusion
from ngraft.speech.fusion.scoring import ends_sentence
from ngraft.text.languages import AUTO

EARLIER_TOKENS = 60  # as the prompt; more mostly passes errors on
EDGE_SECONDS = 1.0  # Whisper guesses at the words this near to a window's end
MIN_STEP_SECONDS = 1.0
# How many seconds earlier a window may end, for a better place.
WORTH_OF_SENTENCE_END = 10.0
WORTH_OF_COMMA = 3.0
WORTH_PER_PAUSE_SECOND = 6.0
CUT_REACH_SECONDS = 0.15
CUT_FRAMES = 5
MIN_UNHEARD_SECONDS = 1.2
MIN_LONE_SECONDS = 0.3  # of unheard speech, where a recording has no words at all
RETRY_PEAK = 0.5
SPARE_MEAN_LOGP = 0.5
MAX_OVERLAP_WORDS = 4


def _bare(unit: Unit) -> str:
    return "".join(filter(str.isalnum, letters_of(unit.text)))


def _without_overlap(
    before: Sequence[Unit], units: list[Unit], after: Sequence[Unit]
) -> list[Unit]:
    """Leave out the words at either end that the neighbouring text has already."""
    ours, left, right = (
        [*map(_bare, each)]
        for each in (units, before[-MAX_OVERLAP_WORDS:], after[:MAX_OVERLAP_WORDS])
    )
    sizes = range(1, min(MAX_OVERLAP_WORDS, len(ours)) + 1)
    first = max((n for n in sizes if ours[:n] == left[-n:]), default=0)
    last = max((n for n in sizes if ours[-n:] == right[:n]), default=0)
    return units[first : len(units) - last]


@dataclass
class Transcription:
    """The work on one stretch of a recording."""

    runtime: Runtime
    speech: Speech
    language: str  # AUTO until the first window has told
    fusion: Fusion | None
    prompt: Sequence[int]
    beam_size: int = BEAM_SIZE
    only_draft: tuple[WindowReader, Draft] | None = None  # if one window holds all the speech
    mean_logps: list[float] = field(default_factory=list)  # of the windows with words
    remarks: list[Remark] = field(default_factory=list)

    def _remark(self, span: Stretch, text: str) -> None:
        start, end = self.speech.in_recording(*span)
        if self.remarks and self.remarks[-1].text == text and start - self.remarks[-1].end < 3:
            start = self.remarks.pop().start
        self.remarks.append(Remark(start, end, text))

    def _other_language(self, window: Window, span: Stretch) -> str | None:
        """Return the window's language, if it is clearly not the one asked for."""
        if not self.runtime.tokens.is_multilingual:
            self.language = "en"
            return None
        chances = window.language()
        if self.language == AUTO:
            self.language = likeliest(chances)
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
        if not self.fusion:
            return draft.units
        if self.fusion.language != self.language:
            self._remark(
                (0, self.speech.seconds), f"the speech is {self.language}, so the model is not used"
            )
            return draft.units
        units = self.fusion.sparing(draft.units, self.runtime.tokens.text(self.prompt))
        return self.fusion.revise(units, draft.rivals, draft.listener)

    def _quietest(self, start: float, end: float) -> float:
        start = max(start, 0)
        levels = loudness(self.speech.between(start, end), RATE)
        if len(levels) < CUT_FRAMES:
            return (start + end) / 2
        return (
            start
            + (int(smoothed(levels, CUT_FRAMES).argmin()) + CUT_FRAMES / 2) / FRAMES_PER_SECOND
        )

    def _cut(self, units: list[Unit], span: Stretch) -> tuple[int, float]:
        """Return how many words of an unfinished window to keep, and where the next one starts.

        The words after the cut show that it is a true one, and are heard again.
        """
        latest = span[1] - EDGE_SECONDS
        places = []
        for count, unit in enumerate(units, 1):
            following = (
                units[count].start
                if count < len(units)
                else self._next_voice(unit.end + CUT_REACH_SECONDS)
            )
            if not span[0] + MIN_STEP_SECONDS <= unit.end <= latest:
                continue
            pause = min(following - unit.end, 1)
            worth = unit.end + WORTH_PER_PAUSE_SECOND * pause
            if count < len(units) or pause > 2 * CUT_REACH_SECONDS:  # or Whisper only ran out
                worth += WORTH_OF_SENTENCE_END if ends_sentence(unit.text) else 0
                worth += WORTH_OF_COMMA if unit.text.endswith((",", "，")) else 0
            places.append((worth, count, unit.end, min(following, unit.end + 1)))
        if not places:
            return len(units), self._quietest(
                max(
                    latest - WINDOW_SECONDS / 6, *(u.end for u in units), span[0] + MIN_STEP_SECONDS
                ),
                span[1],
            )
        _, count, end, following = max(places)
        return count, self._quietest(end - CUT_REACH_SECONDS / 3, following + CUT_REACH_SECONDS / 3)

    def _next_voice(self, time: float) -> float:
        return next((max(start, time) for start, end in self.speech.voiced if end > time), np.inf)

    def _by_windows(self) -> list[Unit]:
        units: list[Unit] = []
        earlier: list[int] = []
        total = self.speech.seconds
        position = 0.0
        while (voice := self._next_voice(position)) < total:
            start = max(position, voice - MARGIN_SECONDS) if position else 0.0
            span = start, min(start + WINDOW_SECONDS, total)
            window = self.runtime.encode(self.speech.between(*span))
            other = self._other_language(window, span)
            reader = self._reader(window, span, self.prompt)
            draft = reader.read(earlier, with_stamps=total > WINDOW_SECONDS)
            self.mean_logps += [draft.beams[0].mean_logp] if draft.units else []
            position = total
            if span[1] < total or draft.is_cut_short:
                count, position = self._cut(draft.units, span)
                draft = replace(draft, units=draft.units[:count])
            if other:
                self._remark_on_language((start, position), other)
            if not start and position == total:
                self.only_draft = reader, draft
            kept = self._revised(draft)
            units += kept
            is_good_example = not (other or draft.is_cut_short or lacks_punctuation(draft.text))
            written = [token for unit in kept for token in unit.tokens]
            earlier = (earlier + written)[-EARLIER_TOKENS:] if is_good_example else []
        return units

    def _unheard(self, start: float, end: float, enough: float) -> Iterator[Stretch]:
        """Yield the speech between two times, in spans that fit a window."""
        while overlap(self.speech.voiced, start, end) >= enough:
            first = max(self._next_voice(start) - MARGIN_SECONDS / 2, start)
            stop = min(end, first + WINDOW_SECONDS / 2)
            stop = stop if stop == end else self._quietest(stop - WINDOW_SECONDS / 6, stop)
            last = max(b for a, b in self.speech.voiced if a < stop) + MARGIN_SECONDS / 2
            yield first, min(last, stop)
            start = stop

    def _again(self, span: Stretch) -> list[Unit] | None:
        """Decode a span alone and at full volume. Return None if that gives nothing sure."""
        samples = self.speech.between(*span)
        window = self.runtime.encode(
            samples * np.float32(RETRY_PEAK / (np.abs(samples).max() + 1e-6))
        )
        if other := self._other_language(window, span):
            self._remark_on_language(span, other)
            return []
        draft = self._reader(window, span, []).search([], with_stamps=False)
        best = draft.beams[0]
        # In noise, Whisper is unsure of everything.
        usual = fmean(self.mean_logps or [0.0])
        is_sure = best.mean_logp >= min(MIN_MEAN_LOGP, usual - SPARE_MEAN_LOGP)
        return (
            self._revised(draft)
            if draft.units and is_sure and best.no_speech <= NO_SPEECH
            else None
        )

    def _with_unheard(self, units: list[Unit]) -> list[Unit]:
        """Decode again the speech that has got no words, and remark on what still has none."""
        ends = [0.0, *(unit.end for unit in units)]
        starts = [*(unit.start for unit in units), self.speech.seconds]
        whole: list[Unit] = []
        for place, gap in enumerate(zip(ends, starts, strict=True)):
            for span in self._unheard(*gap, MIN_UNHEARD_SECONDS if units else MIN_LONE_SECONDS):
                found = self._again(span)
                if found is None:
                    self._remark(span, "someone seems to speak, but no words were made out")
                whole += _without_overlap(whole, found or [], units[place:])
            whole += units[place : place + 1]
        return whole

    def _hypothesis(self, units: list[Unit]) -> Hypothesis:
        words = list(words_of(units, self.speech))
        language = None if self.language == AUTO else self.language
        return Hypothesis(words, sum(unit.logp for unit in units), language, self.remarks)

    def run(self) -> Hypothesis:
        return self._hypothesis(self._with_unheard(self._by_windows()))

    def runners_up(self) -> Iterator[Hypothesis]:
        """Yield, after `run`, Whisper's other hypotheses, if one window held all the speech."""
        if not (self.only_draft and self.only_draft[1].units):
            return
        reader, draft = self.only_draft
        for beam in draft.beams[1:]:
            other = reader.draft_of([beam])
            if other.units and not other.is_cut_short:
                units = self._revised(other)
                yield replace(self._hypothesis(units), remarks=[])
