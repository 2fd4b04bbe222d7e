"""The terms that set a text apart from the base model's idea of the language."""

import math
from collections import Counter
from collections.abc import Container, Iterable
from functools import cache
from itertools import pairwise

from ngraft.lm.model import Model
from ngraft.text.normalize.orthography import Orthography
from ngraft.text.scripts import UNSPACED_CHARACTER

UNSEEN_LOGPROB = -7.0
MIN_LOG_RATIO = 0.6  # keeps out "the", which any prose has more of than speech


def terms_in(lines: Iterable[str]) -> Counter[str]:
    """Count the lines' words, and the pairs of characters where each character is a word."""
    counts = Counter[str]()
    for line in lines:
        words = line.split()
        counts.update(word for word in words if len(word) > 1)
        if UNSPACED_CHARACTER.search(line):
            pairs = map("".join, pairwise(words))
            counts.update(p for p in pairs if len(p) == 2 == len(UNSPACED_CHARACTER.findall(p)))
    return counts


def by_length(term: str) -> float:
    """A guess at a log10 probability: longer words are rarer, in any language."""
    return max(-1 - (1.8 if UNSPACED_CHARACTER.match(term) else 0.45) * len(term), UNSEEN_LOGPROB)


class Salience:
    """Weighs terms by how much commoner they are in a text than under the base model."""

    def __init__(self, base: Model, known: Orthography, *excluded: Container[str]) -> None:
        self._base = base
        self._known = known
        self._excluded = excluded
        self.expected = cache(self._expected)

    def _expected(self, term: str) -> float:
        """The log10 of the term's probability under the base."""
        if self._base.is_empty:
            return by_length(term)
        if term in self._known.spellings or not UNSPACED_CHARACTER.match(term):
            logprob = self._base.logprob(self._known.spell(term))
        else:
            logprob = sum(self._base.logprob(c, [*term[:place]]) for place, c in enumerate(term))
        logprob = max(logprob, UNSEEN_LOGPROB)
        # A base that stands in for the user's is made of pages on or near the subject.
        return logprob if self._known.spellings else (logprob + by_length(term)) / 2

    def weights(self, counts: Counter[str], most: int) -> dict[str, float]:
        """The `most` best terms other than numbers, weighted by √count · log(p_text / p_base)."""
        total = counts.total()
        recurring = sum(count > 1 for count in counts.values())
        weights = {
            term: math.sqrt(count) * (math.log10(count / total) - self.expected(term))
            for term, count in counts.items()
            if (count > 1 or recurring < most)
            and not any(term in each for each in self._excluded)
            and any(map(str.isalpha, term))
        }
        floor = {term: MIN_LOG_RATIO * math.sqrt(counts[term]) for term in weights}
        distinct = [term for term in weights if weights[term] > floor[term]]
        best = sorted(distinct or weights, key=lambda term: (-weights[term], term))[:most]
        return {term: weights[term] for term in best}
