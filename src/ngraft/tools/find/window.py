"""Searching one stretch of stored audio for one pattern."""

import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ngraft.speech.decoding.words import Word
from ngraft.speech.hmm.acoustics import Acoustics
from ngraft.speech.hmm.networks import Step
from ngraft.speech.hmm.tuning import Tuning
from ngraft.tools.find.graphs import FINAL, Graph
from ngraft.tools.find.patterns import END, Pattern
from ngraft.tools.find.store import Piece

MAX_GAP_SECONDS = 1.5
MAX_SKIPPED_SPEECH_SECONDS = 0.06
MAX_OVERLAP_SECONDS = 0.05
LEAST_SCORE = 0.002  # by sound alone; below it, only the best match of a stretch is worked out


def overlap(a: Word, b: Word) -> bool:
    return min(a.end, b.end) - max(a.start, b.start) > MAX_OVERLAP_SECONDS or a.start == b.start


def best_apart(matches: Iterable[Word]) -> list[Word]:
    """The matches that do not overlap. Of those that do, the best stays, and then the longest."""
    kept: list[Word] = []
    for match in sorted(matches, key=lambda m: (-m.confidence, m.start - m.end)):
        if not any(overlap(match, other) for other in kept):
            kept.append(match)
    return kept


@dataclass
class _Partial:
    state: int
    match: Word


class MatchWindow:
    """One piece of stored audio, prepared for matching any pattern against it."""

    def __init__(
        self, piece: Piece, acoustics: Acoustics, units: Sequence[Hashable], tuning: Tuning
    ) -> None:
        self._words = piece.alternatives
        self._tuning = tuning
        self._frame = acoustics.frame_seconds
        self._edges = np.append(piece.times, piece.times[-1] + self._frame)
        scores = acoustics.scores(piece.features, units) - piece.best_path[:, None]
        self._scores = np.maximum(scores, -tuning.frame_limit)
        self._credit_before = np.append(
            0, np.cumsum(tuning.fit_share * piece.fit + tuning.frame_bonus)
        )
        inside, speech = np.zeros((2, len(self._edges)))
        for word in self._words:
            first = self._edge(word.start + tuning.margin)
            last = self._edge(word.end - tuning.margin)
            inside[first + 1 : last] += word.confidence
            speech[self._edge(word.start) : self._edge(word.end)] += word.confidence
        self._boundaries = -tuning.boundary_cost * np.minimum(inside, 1)
        self._speech_before = np.append(0, np.cumsum(speech)) * self._frame

    def _edge(self, time: float) -> int:
        return int(self._edges.searchsorted(time - self._frame / 2))

    def _follows(self, before: Word, word: Word) -> bool:
        skipped = self._speech_before[[self._edge(before.end), self._edge(word.start)]]
        in_order = word.start > max(before.start, before.end - MAX_OVERLAP_SECONDS)
        return in_order and skipped[1] - skipped[0] <= MAX_SKIPPED_SPEECH_SECONDS

    def spotted(self, pattern: Pattern) -> list[Word]:
        """Matches among the alternatives, each as likely as its least likely word."""
        matches = []
        partials = list[_Partial]()
        for word in self._words:
            partials = [p for p in partials if word.start - p.match.end <= MAX_GAP_SECONDS]
            grown = [(pattern.walk(pattern.start, word.text), word)]
            for partial in partials:
                before = partial.match
                if (end := pattern.walk(partial.state, word.text)) and self._follows(before, word):
                    least = min(before.confidence, word.confidence)
                    grown.append(
                        (end, Word(f"{before.text} {word.text}", before.start, word.end, least))
                    )
            grown.sort(key=lambda pair: (pair[1].confidence, -pair[1].start))
            for end, match in dict(grown).items():
                if end & END:
                    matches.append(match)
                if after := pattern.step(end, " "):
                    partials.append(_Partial(after, match))
        return matches

    def _weakest_word(self, steps: list[Step]) -> float:
        words = [0.0]
        for step in steps:
            if step.label.text.strip():
                words[-1] += step.score + step.label.gain
            if step.label.text.endswith(" ") and step is not steps[-1]:
                words.append(0.0)
        return min(words)

    def decoded(self, graph: Graph) -> Iterator[tuple[Word, float]]:
        """Matches by their sound, with their lead over the decoder's best path in nats."""
        tuning = self._tuning
        trellis = graph.network.search(self._scores, self._boundaries)
        totals = trellis.best[:, FINAL] + self._boundaries
        floor = tuning.scale * math.log(LEAST_SCORE) - tuning.offset
        padded = np.pad(totals, 1, constant_values=-np.inf)
        peaks = np.flatnonzero((totals > padded[:-2]) & (totals >= padded[2:]))
        taken = np.zeros(len(totals), bool)
        for rank, edge in enumerate(peaks[np.argsort(-totals[peaks], kind="stable")].tolist()):
            if rank and totals[edge] < floor:
                return
            if taken[edge - 1] or not (steps := trellis.path(FINAL, edge)):
                continue
            if taken[steps[0].start : edge].sum() * self._frame > MAX_OVERLAP_SECONDS:
                continue
            taken[steps[0].start : edge] = True
            text = " ".join("".join(step.label.text for step in steps).split())
            start = float(self._edges[steps[0].start])
            end = float(self._edges[edge - 1])
            lead = float(totals[edge]) + tuning.weakest_share * min(self._weakest_word(steps), 0)
            credit = self._credit_before
            lead += sum(float(credit[s.end] - credit[s.start]) for s in steps if s.label.text)
            yield Word(text, start, end + self._frame, 0.0), lead

    def matches(self, graph: Graph) -> list[Word]:
        """The scored matches, by sound and among the decoder's alternatives, without overlaps."""
        tuning = self._tuning
        spotted = self.spotted(graph.pattern)
        matches = list(spotted)
        for match, lead in self.decoded(graph):
            support = max((s.confidence for s in spotted if overlap(s, match)), default=0)
            odds = (lead + tuning.lattice_bonus * math.sqrt(support) + tuning.offset) / tuning.scale
            matches.append(replace(match, confidence=1 / (1 + math.exp(min(-odds, 700)))))
        return best_apart(matches)
