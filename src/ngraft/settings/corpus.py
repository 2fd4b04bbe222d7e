"""Settings for filtering pages into a corpus."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class UnigramScoring:
    statistic: Literal["median", "average"]
    window: int | None


@dataclass(frozen=True)
class FilterSettings:
    language_rule: Literal["paragraph", "page", "none"]
    language_threshold: float | None
    language_model: str | None
    graphemes: bool
    max_digit_share: float
    min_han_share: float | None
    max_perplexity: float | None
    unigram_documents: bool
    unigram_paragraphs: bool
    unigram_statistic: Literal["median", "average"] | None
    unigram_threshold: float
    unigram_window: int | None
    min_words: int
    duplicates: bool
    tiers: list[float]

    @property
    def checks_language(self) -> bool:
        return self.language_rule != "none"

    @property
    def unigram_scoring(self) -> UnigramScoring | None:
        """None unless a unigram filter is on, so that its other settings repeat no scoring."""
        if self.unigram_statistic and (self.unigram_documents or self.unigram_paragraphs):
            return UnigramScoring(self.unigram_statistic, self.unigram_window)
        return None
