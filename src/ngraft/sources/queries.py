"""Choosing what to search for."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from ngraft.settings.sources import QuerySettings
from ngraft.text.scripts import join_unspaced

Ngram = tuple[str, ...]


@dataclass(frozen=True)
class Query:
    text: str
    document_count: float | None  # None where there is no estimate
    pages: int  # how many to ask for


def _ngrams(sentences: list[str], order: int) -> Iterator[Ngram]:
    for sentence in sentences:
        words = sentence.split()
        yield from zip(*(words[start:] for start in range(order)), strict=False)


def natural_length(sentences: list[str], order: int) -> int:
    """The length in characters of an average n-gram (equation 4.3 of the thesis)."""
    lengths = [len(word) for sentence in sentences for word in sentence.split()]
    return math.ceil(order * sum(lengths) / len(lengths) + order - 1)


def document_count(ngram: Ngram, occurrences: int, length_penalty: int) -> float:
    """How many documents an n-gram's query should bring (equations 4.1 and 4.2 of the thesis)."""
    return occurrences * min(1.0, (len(" ".join(ngram)) / length_penalty) ** 2)


def _ranked(sentences: list[str], settings: QuerySettings) -> list[tuple[str, float | None]]:
    counts = Counter(_ngrams(sentences, settings.order))
    if settings.method == "lines" or not counts:
        return [(line, None) for line in dict.fromkeys(sentences)]
    penalty = settings.length_penalty
    length = natural_length(sentences, settings.order) if penalty == "auto" else penalty
    estimates = {ngram: document_count(ngram, n, length) for ngram, n in counts.items()}
    if settings.method == "rare":
        chosen = [g for g, n in counts.items() if n == 1 and len(set(g)) == len(g)]
    else:
        chosen = sorted(counts, key=lambda ngram: -estimates[ngram])
    return [(" ".join(ngram), estimates[ngram]) for ngram in chosen]


def choose_queries(
    sentences: list[str], keywords: list[str], settings: QuerySettings
) -> list[Query]:
    """The queries to search for: the keywords, then the best n-grams or lines of running text."""
    ranked = [(line, None) for line in dict.fromkeys(keywords)] + _ranked(sentences, settings)
    wanted = math.ceil(settings.share * len(ranked)) if settings.share else settings.count
    queries: dict[str, Query] = {}
    for text, estimate in ranked[:wanted]:
        pages = settings.default_pages if estimate is None else math.ceil(estimate)
        pages = min(max(pages, settings.min_pages), settings.max_pages)
        text = join_unspaced(text)
        queries.setdefault(text, Query(text, estimate, pages))
    return list(queries.values())


def hits_per_query(budget: int, settings: QuerySettings) -> int:
    """How many hits to ask for per query of terms, to fill a budget of pages.

    Such queries' hits overlap: late in a search, only one in ten is a new page.
    """
    return min(max(10 * budget // settings.count, 20), settings.max_pages)
