"""How well keywords were found: precision, recall and term-weighted value."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from ngraft.speech.decoding.words import Word
from ngraft.speech.metrics.resampling import wilson
from ngraft.tools.find.threshold import DEFAULT_THRESHOLD

# NIST's rules for term-weighted value.
FALSE_ALARM_WEIGHT = 999.9
TOLERANCE_SECONDS = 0.5
CURVE = [step / 20 for step in range(1, 20)]


class Occurrence(NamedTuple):
    """A keyword, spoken or claimed. In a reference without times, it spans its utterance."""

    keyword: str
    place: str
    start: float
    end: float
    score: float = 1.0


def occurrences(keywords: Iterable[str], place: str, words: Sequence[Word]) -> list[Occurrence]:
    """Where the keywords occur among a reference's timed words."""
    starts = defaultdict(list)
    for number, word in enumerate(words):
        starts[word.text].append(number)
    spoken = []
    for keyword in keywords:
        parts = keyword.split()
        for run in (words[first : first + len(parts)] for first in starts[parts[0]]):
            close = all(b.start - a.end <= TOLERANCE_SECONDS for a, b in pairwise(run))
            if close and [word.text for word in run] == parts:
                spoken.append(Occurrence(keyword, place, run[0].start, run[-1].end))
    return spoken


def _judged(spoken: Sequence[Occurrence], claimed: Sequence[Occurrence]) -> dict[Occurrence, bool]:
    """Whether each claim is right. A spoken occurrence confirms only the best claim near it."""
    free = defaultdict(list)
    for occurrence in spoken:
        free[occurrence[:2]].append(occurrence)
    verdicts = {}
    for claim in sorted(claimed, key=lambda claim: -claim.score):
        middle = (claim.start + claim.end) / 2
        candidates = free[claim[:2]]
        near = [
            o
            for o in candidates
            if o.start - TOLERANCE_SECONDS <= middle <= o.end + TOLERANCE_SECONDS
        ]
        verdicts[claim] = bool(near)
        if near:
            candidates.remove(min(near, key=lambda o: abs(o.start + o.end - 2 * middle)))
    return verdicts


def _term_weighted_value(
    spoken: Sequence[Occurrence], verdicts: Mapping[Occurrence, bool], seconds: float
) -> float:
    true = Counter(occurrence.keyword for occurrence in spoken)
    claims = Counter((claim.keyword, right) for claim, right in verdicts.items())
    values = [
        claims[keyword, True] / count
        - FALSE_ALARM_WEIGHT * claims[keyword, False] / max(seconds - count, 1)
        for keyword, count in true.items()
    ]
    return round(sum(values) / len(values), 4)


def score_keywords(
    spoken: Sequence[Occurrence], claimed: Sequence[Occurrence], seconds: float | None
) -> dict[str, Any]:
    """Precision, recall, F1 and term-weighted value of the claimed occurrences.

    `seconds` is the length of the audio, or None if the reference has no times.
    """
    verdicts = _judged(spoken, claimed)

    def above(threshold: float) -> dict[Occurrence, bool]:
        return {claim: right for claim, right in verdicts.items() if claim.score >= threshold}

    def share(chosen: Mapping[Occurrence, bool], total: int) -> float | None:
        return round(sum(chosen.values()) / total, 4) if total else None

    hits = above(DEFAULT_THRESHOLD)
    right = sum(hits.values())
    curve = {threshold: above(threshold) for threshold in CURVE}
    return {
        "occurrences": len(spoken),
        "hits": len(hits),
        "precision": share(hits, len(hits)),
        "precision_ci95": wilson(right, len(hits)),
        "recall": share(hits, len(spoken)),
        "recall_ci95": wilson(right, len(spoken)),
        "f1": round(2 * right / (len(hits) + len(spoken)), 4) if spoken else None,
        "twv": _term_weighted_value(spoken, hits, seconds) if seconds and spoken else None,
        "curve": [
            [threshold, share(chosen, len(chosen)), share(chosen, len(spoken))]
            for threshold, chosen in curve.items()
            if chosen and spoken
        ],
    }
