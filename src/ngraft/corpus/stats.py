"""What is known of a corpus besides its text."""

from dataclasses import dataclass


@dataclass(frozen=True)
class CorpusStats:
    words: int
    sources: list[tuple[str, int]]  # URL, number of sentences
    tier_ends: list[int]  # in sentences; tiers are cumulative
    words_lost: dict[str, int]  # by reason
    overlapping_sentences: int
