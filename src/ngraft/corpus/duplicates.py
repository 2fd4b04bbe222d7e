"""Noticing pages that are near copies of an earlier one."""

from collections import Counter

import numpy as np

from ngraft.compiled import Array

SHINGLE_WORDS = 3
SAMPLE_ONE_IN = 4
MIN_SAMPLE = 8
MIN_SHARED = 0.7
MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


def _sampled_shingles(word_ids: Array) -> set[int]:
    hashes = np.zeros(max(len(word_ids) - SHINGLE_WORDS + 1, 0), np.uint64)
    for offset in range(SHINGLE_WORDS):
        hashes = (hashes + word_ids[offset : offset + len(hashes)].astype(np.uint64)) * MULTIPLIER
        hashes ^= hashes >> np.uint64(31)
    return set(hashes[hashes % SAMPLE_ONE_IN == 0].tolist())


class NearDuplicates:
    """Broder's shingles: a page is a copy if one earlier page has most of its word triples."""

    def __init__(self) -> None:
        self._owners: dict[int, int] = {}
        self._pages = 0

    def is_copy(self, word_ids: Array) -> bool:
        """A page that is not a copy is remembered."""
        shingles = _sampled_shingles(word_ids)
        owners = Counter(map(self._owners.get, shingles))
        del owners[None]
        if len(shingles) >= MIN_SAMPLE and max(owners.values(), default=0) >= MIN_SHARED * len(
            shingles
        ):
            return True
        self._pages += 1
        self._owners.update(dict.fromkeys(shingles, self._pages))
        return False
