"""Keeping the dev and test text out of the corpus: the web often holds it."""

import re
from collections.abc import Iterable, Iterator

MIN_TOKENS = 8
BLOCK_WORDS = MIN_TOKENS // 2
BLOCK = re.compile(" ".join(["[^ ]++"] * BLOCK_WORDS))


def _runs(words: list[str], length: int = MIN_TOKENS) -> Iterator[tuple[str, ...]]:
    return zip(*[words[start:] for start in range(length)], strict=False)


class HeldOutText:
    """Finds sentences of 8 or more tokens that are in the held-out text, or contain a line of it.

    Lines are joined first, because transcripts are cut at pauses and not at sentence ends.
    """

    def __init__(self, sentences: Iterable[str]) -> None:
        lines = [sentence.split() for sentence in sentences]
        words = [word for line in lines for word in line]
        self._runs = set(_runs(words))
        self._blocks = set(map(" ".join, _runs(words, BLOCK_WORDS)))
        self._lines: dict[tuple[str, ...], list[str]] = {}
        for line in lines:
            if len(line) >= MIN_TOKENS:
                self._lines.setdefault(tuple(line[:MIN_TOKENS]), []).append(f" {' '.join(line)} ")

    def overlaps(self, sentence: str) -> bool:
        """Whether the sentence overlaps the held-out text. Its words must be one space apart."""
        if sentence.count(" ") < MIN_TOKENS - 1:
            return False
        # A quick refusal: cut into blocks, the sentence has a whole one inside any shared run.
        if self._blocks.isdisjoint(BLOCK.findall(sentence)):
            return False
        runs = list(_runs(sentence.split()))
        held = (line for run in runs for line in self._lines.get(run, ()))
        return self._runs.issuperset(runs) or any(line in f" {sentence} " for line in held)
