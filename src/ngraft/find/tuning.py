"""The weights of the search, in nats of acoustic score. docs/figures.md tells how they were set."""

from dataclasses import dataclass

DEFAULT_THRESHOLD = 0.5


@dataclass(frozen=True)
class Tuning:
    sound_bonus: float  # Barciś's weight: what a match gains per phone or letter
    choice_cost: float  # times the log of the number of ways that the pattern offers at a place
    boundary_cost: float  # for beginning or ending inside a word that the decoder is sure of
    pause_cost: float  # per frame of a pause inside a match
    frame_limit: float  # the most that one frame can lose against the best path
    weakest_share: float  # how much more the worst word counts
    lattice_bonus: float  # times the probability that the alternatives give the match
    offset: float
    scale: float  # nats per unit of log odds
    margin: float  # seconds by which a word boundary may be off


TUNINGS = {
    "pocketsphinx": Tuning(8, 4, 10, 0.1, 10, 0, 20, -20, 15, 0.03),
    "ctc": Tuning(1.5, 0.5, 3, 0.02, 10, 0, 3, -3, 3, 0.0),
}
