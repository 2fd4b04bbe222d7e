"""How much a document resembles the seed, by hashed words, at the speed of reading."""

from collections.abc import Iterable

import numpy as np

from ngraft.util.arrays import Array
from ngraft.util.jit import compiled

BUCKETS = 1 << 18
LENGTH_PRIOR = 2000  # words added to a document's length: a budget counts documents, not words
MAX_WORDS = 1 << 18  # of a document, that count


@compiled
def _hash_words(text: Array, buckets: Array) -> int:
    """Hash the words of lower-case UTF-8 text into `buckets`, and return their number.

    A character of an unspaced script is a word; digits are not.
    """
    count = code = place = 0
    while place < len(text) and count < len(buckets) - 2:
        byte = text[place]
        size = 1
        alone = 0xE3 <= byte <= 0xE9 or (byte == 0xE0 and text[place + 1] >= 0xB8)
        if 97 <= (byte | 32) <= 122 or (byte >= 0x80 and byte != 0xE2 and not alone):
            code = (code ^ (byte | 32 if byte < 0x80 else byte)) * 1099511628211 + 1
        else:
            if code:
                buckets[count] = (code ^ (code >> 31)) & (BUCKETS - 1)
                code = 0
                count += 1
            size = 3 if byte >= 0xE0 else 1
            if alone:
                buckets[count] = (
                    ((byte & 15) << 12) | ((text[place + 1] & 63) << 6) | (text[place + 2] & 63)
                )
                count += 1
        place += size
    if code:
        buckets[count] = (code ^ (code >> 31)) & (BUCKETS - 1)
        count += 1
    return count


@compiled
def _mean_gain(text: Array, buckets: Array, gains: Array, prior: int) -> float:
    count = _hash_words(text, buckets)
    total = 0.0
    for place in range(count):
        total += gains[buckets[place]]
    return total / (count + prior)


def _bytes(text: str) -> Array:
    return np.frombuffer(
        (text if text.isascii() else text.lower()).encode(errors="replace"), np.uint8
    )


class SeedSimilarity:
    """Scores a document by the mean over its words of log(p_seed / 2 p_pool + 1/2).

    Pages are ranked by the same measure.
    """

    def __init__(self, seed: Iterable[str], pool: Iterable[str]) -> None:
        self._buckets = np.empty(MAX_WORDS, np.int32)
        in_seed = self._counts(seed)
        in_pool = self._counts(pool)
        ratio = (in_seed / max(in_seed.sum(), 1)) / ((in_pool + 1) / (in_pool.sum() + 1))
        gains = np.log(ratio / 2 + 0.5)
        self._gains = (gains - gains @ in_pool / max(in_pool.sum(), 1)).astype(np.float32)

    def _counts(self, texts: Iterable[str]) -> Array:
        buckets = self._buckets
        words = [buckets[: _hash_words(_bytes(text), buckets)].copy() for text in texts]
        return np.bincount(np.concatenate([buckets[:0], *words]), minlength=BUCKETS)

    def __call__(self, text: str) -> float:
        return _mean_gain(_bytes(text), self._buckets, self._gains, LENGTH_PRIOR)
