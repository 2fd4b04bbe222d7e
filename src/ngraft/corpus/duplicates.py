"""Noticing pages that are near copies of an earlier one."""

import numpy as np

from ngraft.util.arrays import Array
from ngraft.util.jit import compiled, compiled_bare

SHINGLE_WORDS = 3
SAMPLE_ONE_IN = np.uint64(4)
MIN_SAMPLE = 8
MIN_SHARED = 0.7
MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)


@compiled
def _sampled_shingles(word_ids: Array) -> Array:
    hashes = np.empty(len(word_ids), np.uint64)
    size = 0
    for start in range(len(word_ids) - SHINGLE_WORDS + 1):
        value = np.uint64(0)
        for offset in range(SHINGLE_WORDS):
            value = (value + np.uint64(word_ids[start + offset])) * MULTIPLIER
            value ^= value >> np.uint64(31)
        if not value % SAMPLE_ONE_IN:
            hashes[size] = value
            size = size + 1
    return hashes[:size]


@compiled_bare
def _slot(shingle: np.uint64, keys: Array, owners: Array) -> int:
    slot = int(np.int64(shingle >> np.uint64(24))) % len(keys)
    while owners[slot] and keys[slot] != shingle:
        slot = (slot + 1) % len(keys)
    return slot


@compiled_bare
def _look_up(shingles: Array, keys: Array, owners: Array, found: Array) -> None:
    for i in range(len(shingles)):
        found[i] = owners[_slot(shingles[i], keys, owners)]


@compiled_bare
def _remember(shingles: Array, pages: Array, keys: Array, owners: Array) -> None:
    for i in range(len(shingles)):
        slot = _slot(shingles[i], keys, owners)
        keys[slot] = shingles[i]
        owners[slot] = pages[i]


class NearDuplicates:
    """Detects near copies by Broder's shingles.

    A page is a copy if one earlier page has most of its word triples.
    """

    def __init__(self) -> None:
        self._keys = np.zeros(1 << 10, np.uint64)
        self._owners = np.zeros(1 << 10, np.int32)
        self._pages = self._size = 0

    def _make_room(self, more: int) -> None:
        if 4 * (self._size + more) > 3 * len(self._keys):
            used = self._owners > 0
            keys = self._keys[used]
            owners = self._owners[used]
            slots = 3 * (self._size + more)
            self._keys = np.zeros(slots, np.uint64)
            self._owners = np.zeros(slots, np.int32)
            _remember(keys, owners, self._keys, self._owners)

    def is_copy(self, word_ids: Array) -> bool:
        """Whether the page is a near copy of an earlier one. If not, it is remembered."""
        shingles = np.unique(_sampled_shingles(word_ids))
        found = np.empty(len(shingles), np.int32)
        _look_up(shingles, self._keys, self._owners, found)
        owners = found[found > 0]
        if len(shingles) >= MIN_SAMPLE and len(owners) >= MIN_SHARED * len(shingles):
            median = np.sort(owners)[len(owners) // 2]  # if one page has most of them, it is this
            if (owners == median).sum() >= MIN_SHARED * len(shingles):
                return True
        new = len(shingles) - len(owners)
        self._make_room(new)
        self._pages += 1
        self._size += new
        found[:] = self._pages
        _remember(shingles, found, self._keys, self._owners)
        return False
