"""Asking the audio about the likeliest matches."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ngraft.speech.glossary.matches import Match
from ngraft.speech.glossary.odds import Agreement, MatchFeatures, TermOdds, weighed
from ngraft.speech.revision.draft import Unit
from ngraft.speech.revision.forced import Comparison, Edit, ForcedScorer
from ngraft.speech.revision.trials import MIN_ODDS, Effort, try_edits

EFFORT = Effort(passes=7, min_expected=0.008)


@dataclass(frozen=True, eq=False)
class TermEdit(Edit):
    match: Match
    features: MatchFeatures
    list_odds: float
    needed_lead: float  # with which the recogniser keeps its own words


@dataclass(frozen=True)
class TermVerifier:
    scorer: ForcedScorer
    weights: TermOdds
    rivals: Sequence[Sequence[Unit]] = ()  # the recogniser's other hypotheses

    def prior_odds(self, edit: TermEdit) -> float:
        return weighed(edit.features, self.weights.before_listening) + edit.list_odds

    def is_worth_a_trial(self, edit: TermEdit) -> bool:
        return self.prior_odds(edit) > MIN_ODDS

    def odds(self, edit: TermEdit, comparison: Comparison) -> float:
        agreement = Agreement.of(comparison)
        if self.weights.trusts_lead and agreement.lead > edit.needed_lead:
            return -math.inf
        likeness = weighed(edit.features, self.weights.likeness)
        return likeness + weighed(agreement, self.weights.agreement) + edit.list_odds

    def accepted(self, units: Sequence[Unit], edits: Iterable[TermEdit]) -> list[TermEdit]:
        """Return the edits that the audio agrees with, the surest first."""
        odds = {edit: self.prior_odds(edit) for edit in edits}
        return [each.edit for each in try_edits(units, odds, self.scorer, self.odds, EFFORT)]
