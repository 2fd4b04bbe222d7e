"""Forced alignment between anchors, free to leave out text and to pass over other speech."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

import numpy as np

from ngraft.speech.decoding.words import Word
from ngraft.speech.hmm.acoustics import Acoustics
from ngraft.speech.hmm.forced import Sound, word_row
from ngraft.speech.hmm.networks import State, Step
from ngraft.speech.hmm.tuning import Costs
from ngraft.speech.lexicon.lexicon import Phones
from ngraft.tools.align.first_pass import DecodedRecording
from ngraft.util.progress import progress

Cut = tuple[int, int]  # a frame, and the word that starts there
OTHER_SPEECH = "other speech"
# Between the anchors that are used.
STRETCH_SECONDS = 10
STRETCH_WORDS = 40
# In one search.
MAX_SECONDS = 40
MAX_WORDS = 300
ISLAND_WORDS = 4
SETTLED_SHARE = 0.7  # of a search that stops short of its anchor
MIN_UNMATCHED_SECONDS = 0.4
MAX_PAUSE_SECONDS = 1.0


def _stretches(cuts: Sequence[Cut], frame_seconds: float) -> Iterator[tuple[Cut, Cut]]:
    start = cuts[0]
    for cut, (frame, word) in pairwise(cuts):
        long = (frame - start[0]) * frame_seconds > STRETCH_SECONDS
        if cut != start and (long or word - start[1] > STRETCH_WORDS):
            yield start, cut
            start = cut
    yield start, cuts[-1]


class Forcer:
    """Force-aligns a text with a recording, given each word's pronunciations."""

    def __init__(
        self,
        acoustics: Acoustics,
        recording: DecodedRecording,
        words: Sequence[list[Phones]],
        costs: Costs,
    ) -> None:
        self._acoustics = acoustics
        self._recording = recording
        self._words = words
        self._costs = costs

    def _search(self, start: int, stop: int, numbers: Sequence[int]) -> list[Step]:
        """The best path through the words with these numbers, from frame `start` to `stop`."""
        acoustics = self._acoustics
        costs = self._costs
        network, nodes = word_row(acoustics, [self._words[number] for number in numbers])
        # A lane runs beside the text. On it, words are skipped and any sound is heard.
        lane = [network.node() for _ in nodes]
        anything = [State(acoustics.any_sound, -costs.other_speech, -costs.other_speech)]
        for node, beside in zip(nodes, lane, strict=True):
            network.add(beside, beside, anything, OTHER_SPEECH)
            network.add(beside, beside, acoustics.pause)
            network.add(node, beside, weight=-costs.leaving)
        for beside, following in pairwise(lane):
            network.add(beside, following, weight=-costs.skipped_word)
        for node, beside in zip(nodes, lane, strict=True):
            network.add(beside, node)
        scores = acoustics.scores(self._recording.features[start:stop], list(network.units))
        scores -= scores[:, [network.units[acoustics.any_sound]]]
        steps = []
        for label, first, end, score in network.search(scores).path(nodes[-1], stop - start):
            if isinstance(label, Sound):
                label = label._replace(word=numbers[label.word])
            if label:  # pauses have none
                steps.append(Step(label, first + start, end + start, score))
        return steps

    def _between(self, start: Cut, end: Cut) -> Iterator[Step]:
        """The path from one cut to the next. A gap too long for one search takes several."""
        frame, word = start
        most = round(MAX_SECONDS / self._acoustics.frame_seconds)
        while end[0] - frame > most:
            steps = self._search(frame, frame + most, range(word, min(word + MAX_WORDS, end[1])))
            frame += round(most * SETTLED_SHARE)
            for number, group in groupby(steps, _word_of):
                members = list(group)
                if members[0].start >= frame:
                    break
                if number is None:
                    yield from (
                        s._replace(end=min(s.end, frame)) for s in members if s.start < frame
                    )
                else:
                    yield from members
                    frame = max(frame, members[-1].end)
                    word = number + 1
        numbers = range(word, end[1])
        ends = [*numbers[: MAX_WORDS // 2], *numbers[-MAX_WORDS // 2 :]]
        if frame < end[0]:
            yield from self._search(frame, end[0], ends if len(numbers) > MAX_WORDS else numbers)

    def _timed(self, text: str, steps: Sequence[Step]) -> Word:
        times = self._recording.times
        frames = steps[-1].end - steps[0].start
        fit = sum(step.score for step in steps) / frames / self._costs.other_speech
        delay = self._acoustics.frame_delay
        return Word(
            text,
            round(float(times[steps[0].start]) + delay, 3),
            round(float(times[steps[-1].end - 1]) + delay + self._acoustics.frame_seconds, 3),
            round(1 / (1 + math.exp(min(-3 * (fit + 1), 50))), 3),
        )

    def _without_islands(self, steps: list[Step]) -> list[Step]:
        """The steps, with a few words amid skipped text relabelled as other speech.

        Such words are only a chance similarity.
        """
        spoken = {number for step in steps if (number := _word_of(step)) is not None}
        sayable = [number for number, variants in enumerate(self._words) if variants]
        runs = [list(run) for _, run in groupby(sayable, spoken.__contains__)]
        islands = set[int]()
        for n, run in enumerate(runs):
            neighbours = [runs[m] for m in (n - 1, n + 1) if 0 <= m < len(runs)]
            amid_long_runs = neighbours and all(len(other) >= ISLAND_WORDS for other in neighbours)
            if len(run) < ISLAND_WORDS and amid_long_runs:
                islands.update(run)
        return [s._replace(label=OTHER_SPEECH) if _word_of(s) in islands else s for s in steps]

    def align(
        self, texts: Sequence[str], anchors: Sequence[tuple[float, int]]
    ) -> tuple[dict[int, tuple[Word, list[Word]]], list[tuple[float, float]]]:
        """The spoken words by number, each with its sounds; and the times of other speech."""
        times = self._recording.times
        seconds = self._acoustics.frame_seconds
        inner = [(int(np.searchsorted(times, time - seconds / 2)), word) for time, word in anchors]
        stretches = list(_stretches([(0, 0), *inner, (len(times), len(texts))], seconds))
        steps = (
            s
            for ends in progress(stretches, "stretches aligned", len(stretches))
            for s in self._between(*ends)
        )
        aligned = {}
        unmatched = []
        for number, group in groupby(self._without_islands(list(steps)), _word_of):
            members = list(group)
            if number is not None:
                sounds = [self._timed(step.label.name, [step]) for step in members]
                aligned[number] = self._timed(texts[number], members), sounds
                continue
            unmatched += _joined([self._timed("", [step]) for step in members])
        return aligned, unmatched


def _joined(sounds: Sequence[Word]) -> list[tuple[float, float]]:
    """Stretches of other speech, without the long pauses and the brief noises."""
    spans = [[sounds[0].start, sounds[0].end]]
    for sound in sounds[1:]:
        if sound.start - spans[-1][1] > MAX_PAUSE_SECONDS:
            spans.append([sound.start, sound.end])
        spans[-1][1] = sound.end
    return [(start, end) for start, end in spans if end - start >= MIN_UNMATCHED_SECONDS]


def _word_of(step: Step) -> int | None:
    return step.label.word if isinstance(step.label, Sound) else None
