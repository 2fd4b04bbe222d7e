"""Keeping the dev and test text out of the corpus: the web often holds it."""

from collections.abc import Iterable, Iterator

MIN_TOKENS = 8


def _runs(words: list[str]) -> Iterator[tuple[str, ...]]:
    return zip(*[words[start:] for start in range(MIN_TOKENS)], strict=False)


class HeldOutText:
    """Finds sentences of 8 or more tokens that stand in the held-out text, or hold one of its.

    Lines are joined first, because transcripts are cut at pauses and not at sentence ends.
    """

    def __init__(self, sentences: Iterable[str]) -> None:
        lines = [sentence.split() for sentence in sentences]
        self._runs = set(_runs([word for line in lines for word in line]))
        self._lines: dict[tuple[str, ...], list[str]] = {}
        for line in lines:
            if len(line) >= MIN_TOKENS:
                self._lines.setdefault(tuple(line[:MIN_TOKENS]), []).append(f" {' '.join(line)} ")

    def overlaps(self, sentence: str) -> bool:
        words = sentence.split()
        if len(words) < MIN_TOKENS:
            return False
        if self._runs.isdisjoint(_runs(words)):
            return False
        runs = list(_runs(words))
        held = (line for run in runs for line in self._lines.get(run, ()))
        return self._runs.issuperset(runs) or any(line in f" {sentence} " for line in held)
