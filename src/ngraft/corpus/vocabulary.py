"""Keeping typos and other junk out of the vocabulary."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping

import numpy as np

from ngraft.lm.tokens import Vocabulary, tokenise_lines


def count_by_word(sentences: Iterable[str]) -> Counter[str]:
    """How often each word occurs, in order of first sight. An item may hold several lines."""
    vocabulary = Vocabulary()
    counts = np.zeros(0, np.int64)
    for ids in tokenise_lines(sentences, vocabulary):
        counts = vocabulary.counts(ids, counts)
    words = map(bytes.decode, vocabulary.spellings())
    return Counter(dict(zip(words, counts.tolist(), strict=True)))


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
