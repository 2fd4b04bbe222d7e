"""Fusion by revision: the domain proposes other readings of a draft's words, and the audio judges.

The draft is the recogniser's own, and an edit only trades words for others of about their length.
So the domain chooses between readings, and has no say in how much was said.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from ngraft.speech.fusion.neighbours import Neighbours
from ngraft.speech.fusion.proposals import Proposal, Proposer, Span
from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.speech.revision.draft import Unit, doubt, in_place_of
from ngraft.speech.revision.forced import ForcedScorer
from ngraft.speech.revision.trials import Effort, apart, try_edits
from ngraft.speech.scoring.weights import FusionWeights, default_weights, uncertainty_of
from ngraft.speech.scoring.words import START, DomainScorer
from ngraft.text.everyday import EverydayWords

NATS_PER_DISTANCE = 2.0
FREE_DISTANCE = 0.1
KNOWN_WORD_NATS = 0.75  # in clear speech, so that "this" does not become "the" on a hair
SECOND_ROUND_UNCERTAINTY = 0.3  # then errors stand side by side
# A span is worth a search if the recogniser's doubt and the domain's surprise add up to this.
MIN_SUSPICION = -1.0
SURPRISE_SHARE = 0.8
EFFORT = Effort(passes=20, min_expected=0.015)
# The log odds that the audio accepts an edit, fitted on dev speech.
ODDS_OFFSET = -2.0
ODDS_PER_NAT = 0.45
ODDS_PER_FURTHER_WORD = -0.6
ODDS_PER_LETTER_CHANGED = -1.0
ODDS_OF_RIVAL = 3.6


def _prior_odds(units: Sequence[Unit], edit: Proposal, gain: float) -> float:
    return (
        ODDS_OFFSET
        + ODDS_PER_NAT * gain
        + doubt(units[edit.start : edit.stop])
        + ODDS_PER_FURTHER_WORD * (len(edit.places) - 1)
        + ODDS_PER_LETTER_CHANGED * edit.letters_changed
        + (ODDS_OF_RIVAL if edit.is_rival else 0)
    )


@dataclass(frozen=True)
class Fusion:
    scorer: DomainScorer
    neighbours: Neighbours
    forms: dict[str, str]  # of the domain's own words, by their lower case
    weights: FusionWeights

    @classmethod
    def of(cls, model: AdaptedModel) -> Self:
        scorer = DomainScorer.of(model)
        everyday = EverydayWords(model.language)
        own = (term.written for term in reversed(model.terms) if not everyday.has([term.written]))
        forms = {written.lower(): written for written in own}
        neighbours = Neighbours(scorer.adapted.ngrams, model.language)
        return cls(scorer, neighbours, forms, default_weights(model))

    @property
    def language(self) -> str:
        return self.scorer.normalizer.language

    def scaled(self, language_weight: float | None, word_penalty: float | None) -> Self:
        return replace(self, weights=self.weights.scaled(language_weight, word_penalty))

    def sparing(self, units: Sequence[Unit], prompt: str) -> list[Unit]:
        """Fix the words that a prompt has given the recogniser, and that the model lacks."""
        given = {word for written in prompt.split() for word in self.scorer.spoken(written)}
        unknown = {word for word in given if self.scorer.adapted.ngrams.number(word) is None}
        unknown.discard(START)
        spared = []
        for unit in units:
            is_given = not unknown.isdisjoint(self.scorer.spoken(unit.text.strip()))
            spared.append(replace(unit, is_fixed=True) if is_given else unit)
        return spared

    def _edits(
        self,
        units: Sequence[Unit],
        rivals: Sequence[Sequence[Unit]],
        weights: FusionWeights,
        uncertainty: float,
        places: set[int],
    ) -> dict[Proposal, float]:
        """Return the edits of spans that hold one of the places, each with the domain's gain."""
        proposer = Proposer(self.scorer, self.neighbours, self.forms, units)

        def is_suspect(span: Span) -> bool:
            surprise = SURPRISE_SHARE * weights.adapted * proposer.surprise(span)
            return doubt(units[slice(*span)]) + surprise > MIN_SUSPICION

        spans = [span for span in proposer.spans() if not places.isdisjoint(range(*span))]
        edits = list(proposer.by_spelling(list(filter(is_suspect, spans))))
        for rival in rivals:
            edits += proposer.from_rival(rival)
        distinct = {(edit.start, edit.stop, edit.text): edit for edit in edits}.values()
        gains = {}
        for edit in distinct:
            cost = NATS_PER_DISTANCE * (edit.distance - FREE_DISTANCE)
            if proposer.knows((edit.start, edit.stop)):
                cost += KNOWN_WORD_NATS * (1 - uncertainty)
            gains[edit] = weights.value(edit.evidence) - cost
        return gains

    def _round(
        self, units: Sequence[Unit], gains: dict[Proposal, float], forced: ForcedScorer
    ) -> tuple[list[Unit], set[int]]:
        """Return the units after the accepted edits, and the places of the new ones."""
        odds = {edit: _prior_odds(units, edit, gain) for edit, gain in gains.items() if gain > 0}
        won = try_edits(units, odds, forced, lambda edit, audio: audio.gain + gains[edit], EFFORT)
        new = {each.edit: each.comparison.units for each in won}
        revised: list[Unit] = []
        changed: set[int] = set()
        done = 0
        for edit in apart(new, 1):
            revised += units[done : edit.start]
            changed.update(range(len(revised), len(revised) + len(new[edit])))
            done = edit.stop
            revised += in_place_of(units[edit.start : done], new[edit])
        return [*revised, *units[done:]], changed

    def revise(
        self, units: Sequence[Unit], rivals: Sequence[Sequence[Unit]], forced: ForcedScorer
    ) -> list[Unit]:
        """Return a draft's units as the domain would have them. `rivals` are other hypotheses."""
        if not units:
            return []
        uncertainty = uncertainty_of(sum(u.logp for u in units) / sum(len(u.tokens) for u in units))
        spoken = [word for unit in units for word in self.scorer.spoken(unit.text.strip())]
        weights = self.weights.at(uncertainty, self.scorer.evidence([START, *spoken]))
        edits = self._edits(units, rivals, weights, uncertainty, set(range(len(units))))
        revised, changed = self._round(units, edits, forced)
        fits = sum(len(unit.tokens) for unit in revised) <= forced.room
        if changed and fits and uncertainty > SECOND_ROUND_UNCERTAINTY:
            rescored = [
                replace(unit, is_fixed=unit.is_fixed or place in changed)
                for place, unit in enumerate(forced.scored(revised))
            ]
            beside = {place + step for place in changed for step in (-1, 1)}
            edits = self._edits(rescored, [], weights, uncertainty, beside)
            revised, _ = self._round(rescored, edits, forced)
        return revised
