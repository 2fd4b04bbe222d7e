"""Trying edits of a draft against the audio, many in each pass of the recogniser."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from ngraft.speech.fusion.draft import Edit, Listener, Unit

FOLLOWING = 2  # units after an edit, whose probabilities count for or against it
HIGHEST_LOGP = -1e-4
# The log odds that the audio accepts an edit, fitted on dev speech. They only order the work.
ODDS_OFFSET = -2.0
ODDS_PER_NAT = 0.45
ODDS_PER_FURTHER_WORD = -0.6
ODDS_PER_LETTER_CHANGED = -1.0
ODDS_OF_RIVAL = 3.6
MIN_ODDS = -7.0
MIN_EXPECTED_EDITS = 0.015  # in a pass, for it to be worth its time
MAX_PASSES = 20


@dataclass(frozen=True)
class Trial:
    edit: Edit
    units: list[Unit]  # the edit's own, with their probabilities
    margin: float  # by which the recogniser and the domain together prefer it


def doubt(units: Sequence[Unit]) -> float:
    """Return the log of the probability that the recogniser leaves to all other readings."""
    return math.log(-math.expm1(min(sum(unit.logp for unit in units), HIGHEST_LOGP)))


def _overlap(one: Edit, other: Edit, gap: int) -> bool:
    return one.start < other.stop + gap and other.start < one.stop + gap


def _apart(edits: Iterable[Edit], gap: int) -> list[Edit]:
    """Return those edits that lie so many units from all that are chosen before them."""
    chosen: list[Edit] = []
    for edit in edits:
        if not any(_overlap(edit, other, gap) for other in chosen):
            chosen.append(edit)
    return sorted(chosen, key=lambda edit: edit.start)


def _odds(units: Sequence[Unit], edit: Edit, value: float) -> float:
    return (
        ODDS_OFFSET
        + ODDS_PER_NAT * value
        + doubt(units[edit.start : edit.stop])
        + ODDS_PER_FURTHER_WORD * (edit.stop - edit.start - 1)
        + ODDS_PER_LETTER_CHANGED * edit.letters_changed
        + (ODDS_OF_RIVAL if edit.is_rival else 0)
    )


def _try(units: Sequence[Unit], values: Mapping[Edit, float], listener: Listener) -> list[Trial]:
    """Score edits that lie apart, all in one text."""
    text: list[Unit] = []
    places = []
    done = 0
    for edit in values:
        text += units[done : edit.start]
        own = listener.units(edit.text, units[edit.start].segment)
        places.append((len(text), len(text) + len(own)))
        text += own
        done = edit.stop
    text += units[done : done + FOLLOWING]
    if sum(len(unit.tokens) for unit in text) > listener.room:
        return []
    logps = listener.logps(text)
    trials = []
    for (edit, value), (first, stop) in zip(values.items(), places, strict=True):
        present = sum(unit.logp for unit in units[edit.start : edit.stop + FOLLOWING])
        acoustic = sum(logps[first : stop + FOLLOWING]) - present
        own = [replace(text[n], logp=logps[n]) for n in range(first, stop)]
        trials.append(Trial(edit, own, acoustic + value))
    return trials


def accepted(
    units: Sequence[Unit], values: Mapping[Edit, float], listener: Listener
) -> list[Trial]:
    """Return the best edits that the audio agrees with. `values` are the domain's gains in nats."""
    odds = {edit: _odds(units, edit, value) for edit, value in values.items() if value > 0}
    won: dict[Edit, Trial] = {}
    for _ in range(MAX_PASSES):
        pending = sorted(
            (e for e in odds if odds[e] > MIN_ODDS), key=odds.__getitem__, reverse=True
        )
        batch = _apart(pending, FOLLOWING)
        if sum(1 / (1 + math.exp(-odds.pop(edit))) for edit in batch) < MIN_EXPECTED_EDITS:
            break
        for trial in _try(units, {edit: values[edit] for edit in batch}, listener):
            if trial.margin > 0:
                won[trial.edit] = trial
                for other in odds:
                    if _overlap(other, trial.edit, 0):
                        odds[other] -= ODDS_PER_NAT * trial.margin
    best_first = sorted(won, key=lambda edit: -won[edit].margin)
    return [won[edit] for edit in _apart(best_first, 1)]
