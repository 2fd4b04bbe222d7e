"""The one loop that tests edits of a draft against the audio, many in each pass."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from ngraft.speech.revision.draft import Unit
from ngraft.speech.revision.forced import FOLLOWING, Edit, ForcedComparison, ForcedScorer

AnyEdit = TypeVar("AnyEdit", bound=Edit)
MIN_ODDS = -7.0
ODDS_PER_RIVAL_NAT = 0.45  # that an edit loses when another wins its words


@dataclass(frozen=True)
class Effort:
    passes: int  # at most
    min_expected: float  # accepted edits in a pass, for it to be worth its time


@dataclass(frozen=True)
class Accepted(Generic[AnyEdit]):
    edit: AnyEdit
    comparison: ForcedComparison
    margin: float


def apart(edits: Iterable[AnyEdit], gap: int) -> list[AnyEdit]:
    """Return those edits that lie so many units from all that are chosen before them, in order."""
    chosen = []
    taken = set[int]()
    for edit in edits:
        if taken.isdisjoint(range(edit.start - gap, edit.stop + gap)):
            chosen.append(edit)
            taken.update(edit.places)
    return sorted(chosen, key=lambda edit: edit.start)


def try_edits(
    units: Sequence[Unit],
    prior_odds: Mapping[AnyEdit, float],
    scorer: ForcedScorer,
    margin_of: Callable[[AnyEdit, ForcedComparison], float],
    effort: Effort,
) -> list[Accepted[AnyEdit]]:
    """Return the edits whose margin is positive, the best first. They may overlap.

    `prior_odds` are the log odds that an edit will be accepted. They only order the work.
    """
    odds = dict(prior_odds)
    accepted = []
    for _ in range(effort.passes):
        pending = sorted((e for e in odds if odds[e] > MIN_ODDS), key=lambda e: -odds[e])
        batch = apart(pending, FOLLOWING)
        if sum(1 / (1 + math.exp(-odds.pop(edit))) for edit in batch) < effort.min_expected:
            break
        for edit, comparison in zip(batch, scorer.compare(units, batch), strict=False):
            if (margin := margin_of(edit, comparison)) > 0:
                accepted.append(Accepted(edit, comparison, margin))
                for other in odds:
                    if other.start < edit.stop and edit.start < other.stop:
                        odds[other] -= ODDS_PER_RIVAL_NAT * margin
    return sorted(accepted, key=lambda each: -each.margin)
