"""Settings for training, mixing and pruning models, and for pronunciations."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class TrainSettings:
    tool: Literal["builtin", "lmplz", "srilm"]
    order: int
    prune_counts: list[int]
    vocabulary: Literal["open", "lexicon"]
    min_word_count: int
    max_new_words: int


@dataclass(frozen=True)
class MixSettings:
    tool: Literal["builtin", "srilm"]
    seed_model: bool
    transcript_model: bool
    count_merging: bool
    fold_dev: bool
    holdout: float
    fixed_base_weight: float


@dataclass(frozen=True)
class PruneSettings:
    threshold: float | None
    max_ngrams: int | None


@dataclass(frozen=True)
class G2pSettings:
    enabled: bool
    pronunciations: str | None
