"""Fusion by revision: the domain proposes other readings of a draft's words, and the audio judges.

The draft is the recogniser's own, and an edit only trades words for others of about their length.
So the domain chooses between readings, and has no say in how much was said.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from ngraft.speech.fusion.draft import Edit, Listener, Unit, in_place_of
from ngraft.speech.fusion.neighbours import Neighbours
from ngraft.speech.fusion.proposals import Proposer, Span
from ngraft.speech.fusion.scoring import START, DomainScorer
from ngraft.speech.fusion.trials import accepted, doubt
from ngraft.speech.fusion.weights import FusionWeights, default_weights, uncertainty_of
from ngraft.speech.fusion.written_forms import WrittenForms
from ngraft.speech.model_folder.reading import AdaptedModel

NATS_PER_DISTANCE = 2.0
FREE_DISTANCE = 0.1
KNOWN_WORD_NATS = 0.75  # in clear speech, so that "this" does not become "the" on a hair
SECOND_ROUND_UNCERTAINTY = 0.3  # then errors stand side by side
# A span is worth a search if the recogniser's doubt and the domain's surprise add up to this.
MIN_SUSPICION = -1.0
SURPRISE_SHARE = 0.8


@dataclass(frozen=True)
class Fusion:
    scorer: DomainScorer
    neighbours: Neighbours
    written_forms: WrittenForms
    weights: FusionWeights

    @classmethod
    def of(cls, model: AdaptedModel) -> Self:
        dev = model.manifest and model.manifest.dev_perplexity
        scorer = DomainScorer.of(model)
        return cls(
            scorer,
            Neighbours(scorer.adapted.ngrams),
            WrittenForms(model.terms, scorer),
            default_weights(bool(model.base), dev.adapted if dev else None),
        )

    @property
    def language(self) -> str:
        return self.scorer.normalizer.language

    def scaled(self, language_weight: float | None, word_penalty: float | None) -> Self:
        """Return the fusion with a decoder's two weights. The base's keeps its proportion."""
        own = self.weights
        adapted = own.adapted if language_weight is None else language_weight
        bonus = own.bonus if word_penalty is None else -word_penalty
        return replace(
            self, weights=FusionWeights(adapted, own.base * adapted / own.adapted, bonus)
        )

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
    ) -> dict[Edit, float]:
        """Return the edits of spans that hold one of the places, each with the domain's gain."""
        proposer = Proposer(self.scorer, self.neighbours, self.written_forms.of_words, units)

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
        self, units: Sequence[Unit], edits: dict[Edit, float], listener: Listener
    ) -> tuple[list[Unit], set[int]]:
        """Return the units after the accepted edits, and the places of the new ones."""
        revised: list[Unit] = []
        changed: set[int] = set()
        done = 0
        for trial in accepted(units, edits, listener):
            revised += units[done : trial.edit.start]
            changed.update(range(len(revised), len(revised) + len(trial.units)))
            done = trial.edit.stop
            revised += in_place_of(units[trial.edit.start : done], trial.units)
        return [*revised, *units[done:]], changed

    def revise(
        self, units: Sequence[Unit], rivals: Sequence[Sequence[Unit]], listener: Listener
    ) -> list[Unit]:
        """Return a draft's units as the domain would have them, with terms in their written form.

        `rivals` are the recogniser's other hypotheses.
        """
        if not units:
            return []
        uncertainty = uncertainty_of(sum(u.logp for u in units) / sum(len(u.tokens) for u in units))
        spoken = [word for unit in units for word in self.scorer.spoken(unit.text.strip())]
        weights = self.weights.at(uncertainty, self.scorer.evidence([START, *spoken]))
        edits = self._edits(units, rivals, weights, uncertainty, set(range(len(units))))
        revised, changed = self._round(units, edits, listener)
        fits = sum(len(unit.tokens) for unit in revised) <= listener.room
        if changed and fits and uncertainty > SECOND_ROUND_UNCERTAINTY:
            logps = listener.logps(revised)
            rescored = [
                replace(unit, logp=logps[place], is_fixed=unit.is_fixed or place in changed)
                for place, unit in enumerate(revised)
            ]
            beside = {place + step for place in changed for step in (-1, 1)}
            edits = self._edits(rescored, [], weights, uncertainty, beside)
            revised, _ = self._round(rescored, edits, listener)
        return self.written_forms.in_units(revised, listener)
