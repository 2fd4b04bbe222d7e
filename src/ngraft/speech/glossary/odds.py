"""The log odds that a term was said. benchmarks/README.md tells how the weights were fitted."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein

from ngraft.speech.glossary.matches import Match
from ngraft.speech.glossary.sounds import consonant_kinds
from ngraft.speech.revision.draft import Unit, doubt
from ngraft.speech.revision.forced import Comparison

USUAL_LIST = 1000
ODDS_PER_LIST_NAT = 0.8  # the longer the list, the less likely each term
MAX_SHORT_LIST_ODDS = 1.0
ODDS_PER_WEIGHT_NAT = 2.0
MAX_TELLING_LETTERS = 14
LEAST_LOGP = -25.0
# The recogniser's own words stay if it prefers them by so many nats, and by more if it doubts them.
# Among words that it knows, such as Daniel and Danielle, its preference comes from the audio.
LEAD_OF_KNOWN_WORDS = 2.0
LEAD_OF_OTHER_WORDS = 9.0
LEAD_PER_NAT_OF_DOUBT = 2.0


class MatchFeatures(NamedTuple):
    """What is known of a match before the audio is asked, or the weights of that."""

    constant: float
    by_letters: float
    by_phones: float
    by_consonants: float
    length_difference: float
    length: float
    further_words: float
    is_plural: float
    zipf: float  # of the rarest heard word
    doubt: float  # the recogniser's, of the heard words together
    least_doubt: float  # of any one of them
    rival_gain: float  # by which one of its other hypotheses is nearer to the term

    @classmethod
    def of(
        cls, match: Match, own: Sequence[Unit], zipf: float, rival_gain: float
    ) -> "MatchFeatures":
        variant = match.near.variant
        heard = match.phones or match.letters
        listed = (match.phones and variant.phones) or variant.letters
        kinds = [consonant_kinds(match.phones), consonant_kinds(variant.phones)]
        return cls(
            1,
            match.near.by_letters,
            match.near.by_phones,
            Levenshtein.normalized_distance(*kinds) if all(kinds) else match.near.distance,
            abs(math.log((len(heard) + 1) / (len(listed) + 1))),
            math.log(min(len(variant.letters), MAX_TELLING_LETTERS) or 1),
            len(own) - 1,
            match.heard.ending.isalpha(),
            zipf,
            doubt(own),
            min(doubt([unit]) for unit in own),
            rival_gain,
        )


class Agreement(NamedTuple):
    """What the recogniser makes of a term in place of its own words, or the weights of that."""

    term: float  # log probabilities, given the audio
    heard: float
    following: float  # the change in that of the next words
    tokens: float

    @classmethod
    def of(cls, audio: Comparison) -> "Agreement":
        tokens = sum(len(unit.tokens) for unit in audio.units)
        return cls(audio.proposed, max(audio.present, LEAST_LOGP), audio.following, tokens)

    @property
    def lead(self) -> float:
        """The recogniser's preference for its own words, less an allowance for its doubt."""
        return (1 + LEAD_PER_NAT_OF_DOUBT) * self.heard - self.term - self.following


class TermOdds(NamedTuple):
    before_listening: MatchFeatures  # only orders the work
    likeness: MatchFeatures
    agreement: Agreement
    trusts_lead: bool  # a CTC model leads by far even where it is wrong


BEFORE_LISTENING = MatchFeatures(
    constant=1.9,
    by_letters=-3.6,
    by_phones=-10.4,
    by_consonants=-2.3,
    length_difference=2.8,
    length=0.6,
    further_words=1.0,
    is_plural=-3.3,
    zipf=-0.27,
    doubt=0.45,
    least_doubt=0.77,
    rival_gain=13.5,
)
WHISPER = TermOdds(
    BEFORE_LISTENING,
    MatchFeatures(
        constant=2.9,
        by_letters=-2.1,
        by_phones=-5.3,
        by_consonants=-1.5,
        length_difference=-0.5,
        length=0.88,
        further_words=1.67,
        is_plural=-0.9,
        zipf=-0.35,
        doubt=0,
        least_doubt=0.82,
        rival_gain=7.4,
    ),
    Agreement(term=0.33, heard=-0.34, following=0.37, tokens=0.46),
    trusts_lead=True,
)
CTC = TermOdds(
    BEFORE_LISTENING._replace(doubt=0, least_doubt=0),  # its best path leaves no doubt
    MatchFeatures(
        constant=1.4,
        by_letters=-4.4,
        by_phones=-7.1,
        by_consonants=-1.3,
        length_difference=2.8,
        length=0.46,
        further_words=0.2,
        is_plural=-2.8,
        zipf=-0.56,
        doubt=0,
        least_doubt=0,
        rival_gain=0,
    ),
    Agreement(term=0.04, heard=0, following=0.04, tokens=0.17),
    trusts_lead=False,
)


def weighed(values: Sequence[float], weights: Sequence[float]) -> float:
    return sum(value * weight for value, weight in zip(values, weights, strict=True))


def list_odds(terms: int, weight: float) -> float:
    """Return what the list's length and the term's own weight add."""
    by_length = min(ODDS_PER_LIST_NAT * math.log(USUAL_LIST / terms), MAX_SHORT_LIST_ODDS)
    return by_length + ODDS_PER_WEIGHT_NAT * math.log(weight)
