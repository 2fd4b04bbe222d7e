"""What is known of a mixed model besides its n-grams."""

from dataclasses import dataclass


@dataclass(frozen=True)
class DevScores:
    """Perplexities on the tokens that the base knows, before the dev text is folded in."""

    base: float
    seed: float  # the best mixture without the web
    adapted: float
    tokens: int
    skipped: int


@dataclass(frozen=True)
class Mixture:
    """A mixed model's weights by component, its dev perplexities and its n-gram counts."""

    weights: dict[str, float]
    dev: DevScores | None
    ngrams: list[int]
