"""The weights with which an acoustic model finds and aligns. Each backend has its own.

They are in nats of acoustic score. docs/figures.md tells how they were set.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    sound_bonus: float  # Barciś's weight: what a match gains per phone or letter
    choice_cost: float  # times the log of the number of ways that the pattern offers at a place
    boundary_cost: float  # for beginning or ending inside a word that the decoder is sure of
    pause_cost: float  # per frame of a pause inside a match
    frame_limit: float  # the most that one frame can lose against the best path
    weakest_share: float  # how much more the worst word counts
    fit_share: float  # beating a best path that fits badly counts for less
    frame_bonus: float  # per frame of a match's words
    lattice_bonus: float  # times the root of the probability that the alternatives give the match
    offset: float
    scale: float  # nats per unit of log odds
    margin: float  # seconds by which a word boundary may be off


@dataclass(frozen=True)
class Costs:
    """The penalties for departing from the text, in nats of acoustic score."""

    leaving: float  # the text, for other speech or to skip words
    other_speech: float  # per frame; words that fit worse than this are not taken as spoken
    skipped_word: float = 0.1
