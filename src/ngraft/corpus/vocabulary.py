"""Keeping typos and other junk out of the vocabulary."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping
from itertools import islice


def count_by_word(sentences: Iterable[str]) -> Counter[str]:
    counts: Counter[str] = Counter()
    stream = iter(sentences)
    while batch := list(islice(stream, 10_000)):
        counts.update(" ".join(batch).split())
    return counts


def choose_vocabulary(
    counts: Mapping[str, int],
    known: Container[str],
    best_pages: Container[str],
    min_count: int,
    max_new: int,
) -> set[str]:
    """The known words, and the commonest new ones. On the best pages one occurrence is enough."""
    new = [
        word
        for word, count in counts.items()
        if word not in known and (count >= min_count or word in best_pages)
    ]
    new.sort(key=lambda word: (word not in best_pages, -counts[word], word))
    return {word for word in counts if word in known}.union(new[:max_new])
