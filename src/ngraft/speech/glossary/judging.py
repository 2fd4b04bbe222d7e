"""Asking the audio about the likeliest matches, many in each pass of the recogniser."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from ngraft.speech.fusion.draft import Listener, Unit
from ngraft.speech.glossary.matches import Match
from ngraft.speech.glossary.odds import (
    LEAST_LOGP,
    Agreement,
    Likeness,
    Weights,
    weighed,
)

FOLLOWING = 2  # units after a match, whose probabilities count for or against it
MAX_PASSES = 7
MIN_ODDS = -7.0
MIN_EXPECTED_TERMS = 0.008  # in a pass, for it to be worth its time
SURE_ODDS = 4.0  # rivals for the same words are then not tried


@dataclass(frozen=True, eq=False)
class Candidate:
    match: Match
    spelling: str  # what the recogniser is asked about
    likeness: Likeness
    list_odds: float
    needed_lead: float  # with which the recogniser keeps its own words


def apart(candidates: Iterable[Candidate], gap: int) -> list[Candidate]:
    """Return those that lie so many units from all that are chosen before them, in order."""
    chosen = []
    taken = set[int]()
    for each in candidates:
        if taken.isdisjoint(range(each.match.start - gap, each.match.stop + gap)):
            chosen.append(each)
            taken.update(each.match.places)
    return sorted(chosen, key=lambda each: each.match.start)


@dataclass(frozen=True)
class Judge:
    """A recogniser that has heard a stretch of audio."""

    listener: Listener
    weights: Weights
    rivals: Sequence[Sequence[Unit]] = ()  # its other hypotheses
    needs_whole_text: bool = False  # it cannot score a text that stops early

    def agreements(self, units: Sequence[Unit], batch: Sequence[Candidate]) -> Iterator[Agreement]:
        """Score candidates that lie apart, all in one text. Yield none if that is too long."""
        text: list[Unit] = []
        places = []
        done = 0
        for each in batch:
            text += units[done : each.match.start]
            segment = units[each.match.start].segment
            own = self.listener.units(each.match.heard.with_words(each.spelling), segment)
            places.append((len(text), len(text) + len(own)))
            text += own
            done = each.match.stop
        text += units[done : None if self.needs_whole_text else done + FOLLOWING]
        if sum(len(unit.tokens) for unit in text) > self.listener.room:
            return
        logps = self.listener.logps(text)
        for each, (first, stop) in zip(batch, places, strict=True):
            match = each.match
            following = sum(unit.logp for unit in units[match.stop : match.stop + FOLLOWING])
            yield Agreement(
                sum(logps[first:stop]),
                max(sum(unit.logp for unit in units[match.start : match.stop]), LEAST_LOGP),
                sum(logps[stop : stop + FOLLOWING]) - following,
                sum(len(unit.tokens) for unit in text[first:stop]),
            )

    def first_odds(self, candidate: Candidate) -> float:
        return weighed(candidate.likeness, self.weights.before_listening) + candidate.list_odds

    def is_worth_a_trial(self, candidate: Candidate) -> bool:
        return self.first_odds(candidate) > MIN_ODDS

    def odds(self, candidate: Candidate, agreement: Agreement) -> float:
        if self.weights.trusts_lead and agreement.lead > candidate.needed_lead:
            return -math.inf
        likeness = weighed(candidate.likeness, self.weights.likeness)
        return likeness + weighed(agreement, self.weights.agreement) + candidate.list_odds

    def accepted(self, units: Sequence[Unit], candidates: Iterable[Candidate]) -> list[Candidate]:
        """Return the candidates that the audio agrees with, the surest first."""
        chances = {each: 1 / (1 + math.exp(-self.first_odds(each))) for each in candidates}
        pending = sorted(chances, key=chances.__getitem__, reverse=True)
        won: dict[Candidate, float] = {}
        settled = set[int]()
        for _ in range(MAX_PASSES):
            batch = apart(pending, FOLLOWING)
            if sum(map(chances.__getitem__, batch)) < MIN_EXPECTED_TERMS:
                break
            for each, agreement in zip(batch, self.agreements(units, batch), strict=False):
                if (odds := self.odds(each, agreement)) > 0:
                    won[each] = odds
                if odds > SURE_ODDS:
                    settled.update(each.match.places)
            pending = [
                each
                for each in pending
                if each not in batch and not settled.issuperset(each.match.places)
            ]
        return sorted(won, key=won.__getitem__, reverse=True)
