"""Asking the audio about the likeliest matches."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate
from typing import NamedTuple

from ngraft.speech.glossary.matches import Match
from ngraft.speech.glossary.odds import Agreement, MatchFeatures, TermOdds, weighed
from ngraft.speech.revision.draft import Unit
from ngraft.speech.revision.forced import Edit, ForcedComparison, ForcedScorer
from ngraft.speech.revision.trials import MIN_ODDS, Effort, try_edits

EFFORT = Effort(passes=7, min_expected=0.008)
LEAD_PER_NAT_OF_DOUBT = 2.0  # that the recogniser's own words need more, if it doubts them


class ChangedPart(NamedTuple):
    """A part of an edit, which the audio must agree with for itself."""

    old: str
    new: str
    needed_lead: float  # in nats, with which the recogniser keeps its own words


@dataclass(frozen=True, eq=False)
class TermEdit(Edit):
    match: Match
    features: MatchFeatures
    list_odds: float
    changes: Sequence[ChangedPart]
    needs_preference: bool  # nothing else is known that would protect the heard words


def _logp(units: Sequence[Unit], words: str) -> float:
    """Return the log probability of the units that have some of these words."""
    first = max("".join(unit.text for unit in units).lower().find(words.lower()), 0)
    ends = accumulate(len(unit.text) for unit in units)
    return sum(
        unit.logp
        for unit, end in zip(units, ends, strict=True)
        if first < end and end - len(unit.text) < first + len(words)
    )


def _keeps_own_words(own: Sequence[Unit], edit: TermEdit, audio: ForcedComparison) -> bool:
    heard = [_logp(own, change.old) for change in edit.changes]
    gains = [_logp(audio.units, c.new) - logp for c, logp in zip(edit.changes, heard, strict=True)]
    return any(
        # What the other changes gain or lose is taken out of the whole.
        LEAD_PER_NAT_OF_DOUBT * logp - (audio.gain - sum(gains) + gain) > change.needed_lead
        for change, logp, gain in zip(edit.changes, heard, gains, strict=True)
    )


@dataclass(frozen=True)
class TermVerifier:
    scorer: ForcedScorer
    weights: TermOdds
    rivals: Sequence[Sequence[Unit]] = ()  # the recogniser's other hypotheses

    def prior_odds(self, edit: TermEdit) -> float:
        return weighed(edit.features, self.weights.before_listening) + edit.list_odds

    def is_worth_a_trial(self, edit: TermEdit) -> bool:
        return self.prior_odds(edit) > MIN_ODDS

    def odds(self, units: Sequence[Unit], edit: TermEdit, comparison: ForcedComparison) -> float:
        own = units[edit.start : edit.stop]
        if self.weights.trusts_lead and _keeps_own_words(own, edit, comparison):
            return -math.inf
        if edit.needs_preference and comparison.gain <= 0:
            return -math.inf
        agreement = Agreement.of(comparison)
        likeness = weighed(edit.features, self.weights.likeness)
        return likeness + weighed(agreement, self.weights.agreement) + edit.list_odds

    def accepted(self, units: Sequence[Unit], edits: Iterable[TermEdit]) -> list[TermEdit]:
        """Return the edits that the audio agrees with, the surest first."""
        odds = {edit: self.prior_odds(edit) for edit in edits}
        won = try_edits(units, odds, self.scorer, partial(self.odds, units), EFFORT)
        return [each.edit for each in won]
