"""Learning which phones each letter of a word stands for, by expectation maximisation."""

from collections.abc import Sequence

import numpy as np

from ngraft.speech.lexicon.lexicon import Phones
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled

ITERATIONS = 8
MAX_LETTERS = 40
Pair = tuple[str, Phones]  # a letter and its phones, which may be none


@compiled
def _forward(table: Array, letters: Array, chunks: Array, best_only: bool) -> Array:
    """Per (letters used, phones used): the summed or the best probability of getting there."""
    reach = np.zeros((len(letters) + 1, len(chunks)))
    reach[0, 0] = 1
    for i in range(len(letters)):
        for j in range(len(chunks)):
            if reach[i, j] > 0:
                for size in range(min(chunks.shape[1], len(chunks) - j)):
                    p = reach[i, j] * table[letters[i], chunks[j, size]]
                    there = reach[i + 1, j + size]
                    reach[i + 1, j + size] = max(there, p) if best_only else there + p
    return reach


@compiled
def _expect(table: Array, letters: Array, chunks: Array, bounds: Array, counts: Array) -> None:
    """Add each entry's expected letter-to-phones counts to `counts`, by forward-backward."""
    for entry in range(len(bounds) - 1):
        word = letters[bounds[entry, 0] : bounds[entry + 1, 0]]
        sounds = chunks[bounds[entry, 1] : bounds[entry + 1, 1]]
        reach = _forward(table, word, sounds, False)
        if reach[-1, -1] > 0:
            rest = np.zeros(reach.shape)
            rest[-1, -1] = 1 / reach[-1, -1]
            for i in range(len(word) - 1, -1, -1):
                for j in range(len(sounds)):
                    for size in range(min(sounds.shape[1], len(sounds) - j)):
                        p = table[word[i], sounds[j, size]] * rest[i + 1, j + size]
                        rest[i, j] += p
                        counts[word[i], sounds[j, size]] += reach[i, j] * p


@compiled
def _best_chunks(table: Array, letters: Array, chunks: Array, bounds: Array, out: Array) -> None:
    for entry in range(len(bounds) - 1):
        word = letters[bounds[entry, 0] : bounds[entry + 1, 0]]
        sounds = chunks[bounds[entry, 1] : bounds[entry + 1, 1]]
        reach = _forward(table, word, sounds, True)
        j = len(sounds) - 1
        if reach[-1, -1] > 0:
            for i in range(len(word) - 1, -1, -1):
                best = 0.0
                best_size = 0
                for size in range(min(sounds.shape[1], j + 1)):
                    p = reach[i, j - size] * table[word[i], sounds[j - size, size]]
                    if p > best * (1 + 1e-9):  # a doubled letter must split the same way each time
                        best = p
                        best_size = size
                j -= best_size
                out[bounds[entry, 0] + i] = sounds[j, best_size]


def _phones_per_letter(entries: Sequence[tuple[str, Phones]]) -> int:
    """The most phones that a letter may stand for: two in an alphabet, more in a syllabary."""
    ratios = [len(phones) / len(word) for word, phones in entries]
    return int(np.clip(np.ceil(np.percentile(ratios, 95)), 2, 5))


def align(entries: Sequence[tuple[str, Phones]]) -> list[list[Pair]]:
    """The letter-phones pairs of every entry that can be aligned."""
    entries = [entry for entry in entries if max(map(len, entry)) <= MAX_LETTERS]
    if not entries:
        return []
    sizes = range(_phones_per_letter(entries) + 1)
    alphabet: dict[str, int] = {}
    inventory: dict[Phones, int] = {}
    letters = np.array([alphabet.setdefault(c, len(alphabet)) for word, _ in entries for c in word])
    numbers = (
        inventory.setdefault(phones[start : start + size], len(inventory))
        for _, phones in entries
        for start in range(len(phones) + 1)
        for size in sizes
    )
    chunks = np.fromiter(numbers, np.int32).reshape(-1, len(sizes))
    bounds = np.cumsum([(0, 0), *((len(w), len(p) + 1) for w, p in entries)], axis=0)
    # Start out favouring one phone per letter.
    prior = np.array([1 if len(chunk) == 1 else 0.2 for chunk in inventory], np.float32)
    table = np.tile(prior, (len(alphabet), 1))
    for _ in range(ITERATIONS):
        counts = np.zeros(table.shape)
        _expect(table, letters, chunks, bounds, counts)
        table = (counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-9)).astype(np.float32)
    chosen = np.full(len(letters), -1)
    _best_chunks(table, letters, chunks, bounds, chosen)
    sounds = list(inventory)
    flat = chosen.tolist()
    return [
        [(letter, sounds[flat[start + i]]) for i, letter in enumerate(word)]
        for (word, _), start in zip(entries, bounds[:, 0].tolist(), strict=False)
        if flat[start] >= 0
    ]
