"""The discounts of each order, from how many n-grams have each count."""

from dataclasses import dataclass

import numpy as np

from ngraft.lm.training.counting import COUNT, SUFFIX
from ngraft.util.arrays import Array

FALLBACK = np.array([0, 0.5, 1, 1.5])
MOST = 5  # counts from here on are tallied together


def tally(adjusted: Array) -> Array:
    """How many n-grams have each adjusted count, from 0 to MOST."""
    return np.bincount(np.minimum(adjusted, MOST), minlength=MOST + 1)


@dataclass(frozen=True)
class Last:
    """The n-gram of an order that lmplz meets last.

    lmplz tallies that one by its raw count. It shifts the discounts of a small text by more
    than rounding does, so agreeing with lmplz means doing the same.
    """

    first_seen: int  # of its first word
    adjusted: int
    raw: int

    def correct(self, tallied: Array) -> None:
        """Move this n-gram, in the tally, from its adjusted count to its raw count."""
        tallied[min(self.adjusted, MOST)] -= 1
        tallied[min(self.raw, MOST)] += 1


def last_ngrams(tables: list[Array], adjusted: list[Array], first_seen: Array) -> list[Last]:
    """For each order from 2, the n-gram of one part that lmplz would meet last."""
    chain = []
    row = first_seen.argmax()
    for table, counts in zip(tables, adjusted, strict=True):
        if not len(candidates := np.flatnonzero(table[:, SUFFIX] == row)):
            break
        row = candidates[first_seen[table[candidates, 0]].argmax()]
        chain.append(Last(first_seen[table[row, 0]], counts[row], table[row, COUNT]))
    return chain


def discounts_of(tallied: Array) -> Array:
    """The discounts for counts 0, 1, 2 and 3+; FALLBACK if the text is too small."""
    if not tallied[1:4].all():
        return FALLBACK
    k = np.arange(1, 4)
    discounts = (
        k - (k + 1) * tallied[1] / (tallied[1] + 2 * tallied[2]) * tallied[2:5] / tallied[1:4]
    )
    return np.concatenate([[0], discounts]) if (discounts > 0).all() else FALLBACK
