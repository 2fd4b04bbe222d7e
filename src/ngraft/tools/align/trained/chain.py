"""A row of words as HMM states, and the best path through it within a band of time."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ngraft.util.arrays import Array
from ngraft.util.jit import compiled

STATES_PER_PHONE = 3
PAUSE = 0  # the model state of a pause; phone p has the states 1 + 3p to 3 + 3p
PAUSE_COST = 3.0  # nats
NO_WORD = -1
Variants = Sequence[Sequence[int]]  # a word's ways to be said, as numbers of phones


class Chain(NamedTuple):
    """A sequence of words as linked HMM states, with an optional pause around each word.

    Each link has its model state, its word, and its place in the word's phones.
    """

    state: Array
    word: Array  # NO_WORD for a pause
    phone: Array
    first_source: Array  # into `sources`, which lists the links that may come before it
    sources: Array
    word_starts: Array  # the pause before each word, and the last one


def chain_of(words: Sequence[Variants]) -> Chain:
    links: list[tuple[int, int, int]] = []
    sources: list[list[int]] = []
    ends = list[int]()
    starts = []
    for number, variants in enumerate([*words, []]):
        starts.append(len(links))
        links.append((PAUSE, NO_WORD, 0))
        sources.append(ends)
        entries = [*ends, starts[-1]]
        ends = []
        for phones in variants:
            for step in range(STATES_PER_PHONE * len(phones)):
                place, part = divmod(step, STATES_PER_PHONE)
                sources.append([len(links) - 1] if step else entries)
                links.append((1 + STATES_PER_PHONE * phones[place] + part, number, place))
            ends.append(len(links) - 1)
    state, word, phone = np.array(links).T.copy()
    flat = np.array([link for links_before in sources for link in links_before])
    return Chain(state, word, phone, np.cumsum([0, *map(len, sources)]), flat, np.array(starts))


@compiled
def _either(old: float, new: float, heat: float) -> tuple[float, bool]:
    """The combined score of two paths, and whether the new one is drawn.

    With no `heat`, the better one wins.
    """
    if not abs(new - old) < 10 * heat:
        return max(old, new), new > old
    odds = np.exp((new - old) / heat)
    return old + heat * np.log(1 + odds), np.random.random() * (1 + odds) > 1


@compiled
def _viterbi(
    scores: Array, columns: Array, chain: Chain, low: Array, high: Array,
    homes: Array, stray: float, heat: float, path: Array,
) -> bool:  # fmt: skip
    offsets = np.concatenate((np.zeros(1, np.int64), np.cumsum(high - low)))
    back = np.zeros(offsets[-1], np.uint8)
    best = np.full(len(columns), -np.inf)
    best[0] = 0
    np.random.seed(len(scores))  # Numba's own generator
    for frame in range(len(scores)):
        for link in range(high[frame] - 1, low[frame] - 1, -1):
            score = best[link]
            choice = 0
            first = chain.first_source[link]
            cost = PAUSE_COST if chain.state[link] == PAUSE else 0.0
            for n in range(first, chain.first_source[link + 1]):
                score, taken = _either(score, best[chain.sources[n]] - cost, heat)
                choice = n - first + 1 if taken else choice
            word = chain.word[link]
            if word != NO_WORD and not homes[word, 0] <= frame < homes[word, 1]:
                score -= stray
            best[link] = score + scores[frame, columns[link]]
            back[offsets[frame] + link - low[frame]] = choice
        if frame:
            best[low[frame - 1] : low[frame]] = -np.inf
    link = len(columns) - 1
    for source in chain.sources[chain.first_source[link] :]:
        if best[source] > best[link]:
            link = source
    if best[link] == -np.inf:
        return False
    for frame in range(len(scores) - 1, -1, -1):
        path[frame] = link
        way = np.int64(back[offsets[frame] + link - low[frame]])
        if way:
            link = chain.sources[chain.first_source[link] + way - 1]
    return True


def best_path(
    chain: Chain,
    scores: Array,
    columns: Array,
    spans: Array,
    homes: Array,
    reach: int,
    stray: float,
    heat: float,
) -> Array | None:
    """Each frame's link on the best path, or on a drawn one with `heat`; None if there is none.

    No word moves further than `reach` frames from its row of `spans`. Each frame of a word outside
    its row of `homes` costs `stray`.
    """
    frames = np.arange(len(scores))
    path = np.zeros(len(scores), np.int64)
    low = chain.word_starts[np.searchsorted(np.maximum.accumulate(spans[:, 1]), frames - reach)]
    high = (
        chain.word_starts[np.searchsorted(np.maximum.accumulate(spans[:, 0]), frames + reach)] + 1
    )
    return path if _viterbi(scores, columns, chain, low, high, homes, stray, heat, path) else None
