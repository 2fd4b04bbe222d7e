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
    fit_share: float  # beating a best path that fits badly counts for less
    frame_bonus: float  # per frame of a match's words
    lattice_bonus: float  # times the root of the probability that the alternatives give the match
    offset: float
    scale: float  # nats per unit of log odds
    margin: float  # seconds by which a word boundary may be off


TUNINGS = {
    "pocketsphinx": Tuning(
        sound_bonus=9, choice_cost=8.5, boundary_cost=13, pause_cost=0.1, frame_limit=15,
        weakest_share=1, fit_share=0.5, frame_bonus=1.1, lattice_bonus=115, offset=-92, scale=22,
        margin=0.03,
    ),
    "ctc": Tuning(
        sound_bonus=1.5, choice_cost=0.2, boundary_cost=12, pause_cost=0.02, frame_limit=12,
        weakest_share=1, fit_share=0, frame_bonus=0, lattice_bonus=3, offset=1, scale=3,
        margin=0,
    ),
}  # fmt: skip
