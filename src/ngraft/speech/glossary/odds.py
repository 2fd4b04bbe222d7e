"""The log odds that a term was said. benchmarks/fit_odds.py writes the weights to odds.json."""

import json
import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ngraft.speech.glossary.matches import Match
from ngraft.speech.revision.draft import Unit, doubt
from ngraft.speech.revision.forced import ForcedComparison

FILE = Path(__file__).with_name("odds.json")
USUAL_LIST = 1000
ODDS_PER_LIST_NAT = 0.8  # the longer the list, the less likely each term
MAX_SHORT_LIST_ODDS = 1.0
ODDS_PER_WEIGHT_NAT = 2.0
MAX_TELLING_LETTERS = 14
LEAST_LOGP = -25.0


class MatchFeatures(NamedTuple):
    """What is known of a match before the audio is asked, or the weights of that."""

    constant: float
    by_letters: float
    by_phones: float
    length: float
    further_words: float
    is_inflected: float
    zipf: float  # of the rarest heard word that changes
    doubt: float  # the recogniser's, of the heard word that it is surest of
    rival_gain: float  # by which one of its other hypotheses is nearer to the term

    @classmethod
    def of(
        cls, match: Match, own: Sequence[Unit], zipf: float, rival_gain: float
    ) -> "MatchFeatures":
        changed = "".join(part.heard for part in match.changes)
        doubted = [u for u in own if u.text.strip(" .,") in changed] or own
        return cls(
            1,
            *match.distance,
            math.log(min(len(match.variant.letters), MAX_TELLING_LETTERS) or 1),
            len(own) - 1,
            match.is_inflected,
            zipf,
            min(doubt([unit]) for unit in doubted),
            rival_gain,
        )


class Agreement(NamedTuple):
    """What the recogniser makes of a term in place of its own words, or the weights of that."""

    term: float  # log probabilities, given the audio
    heard: float
    following: float  # the change in that of the next words
    tokens: float

    @classmethod
    def of(cls, audio: ForcedComparison) -> "Agreement":
        tokens = sum(len(unit.tokens) for unit in audio.units)
        return cls(audio.proposed, max(audio.present, LEAST_LOGP), audio.following, tokens)


class TermOdds(NamedTuple):
    before_listening: MatchFeatures  # only orders the work
    likeness: MatchFeatures
    agreement: Agreement
    trusts_lead: bool = True  # a CTC model leads by far even where it is wrong

    @classmethod
    def stored(cls, name: str) -> "TermOdds":
        table = json.loads(FILE.read_text(encoding="utf-8"))[name]
        before, likeness = (MatchFeatures(**table[key]) for key in cls._fields[:2])
        return cls(before, likeness, Agreement(**table["agreement"]), name != "ctc")


def weighed(values: Sequence[float], weights: Sequence[float]) -> float:
    return sum(value * weight for value, weight in zip(values, weights, strict=True))


def list_odds(terms: int, weight: float) -> float:
    """Return what the list's length and the term's own weight add."""
    by_length = min(ODDS_PER_LIST_NAT * math.log(USUAL_LIST / terms), MAX_SHORT_LIST_ODDS)
    return by_length + ODDS_PER_WEIGHT_NAT * math.log(weight)
