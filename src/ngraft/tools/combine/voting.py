"""Aligning several systems' words into slots, and voting in each.

After Fiscus, "A Post-Processing System to Yield Reduced Word Error Rates: Recognizer Output Voting
Error Reduction (ROVER)". Phrases that agree cut the work into short stretches.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, pairwise
from statistics import fmean

import numpy as np

from ngraft.tools.align.anchors import find_anchors
from ngraft.util.arrays import Array
from ngraft.util.jit import compiled

GAP = 3.0
SUBSTITUTION = 4.0
NEAR_SECONDS = 1.0  # words further apart are better left unpaired
FAR_COST = 7.0
ANCHORS_PER_CUT = 20
MAX_CELLS = 25_000_000
DIAGONAL, ONLY_WORD, ONLY_SLOT = range(3)
ABSENT = -1


@dataclass(frozen=True, slots=True)
class Token:
    text: str
    key: str  # equal for two ways to write one word
    start: float = math.nan
    end: float = math.nan
    confidence: float | None = None
    origin: tuple[int, int, int] = (
        0,
        0,
        0,
    )  # its system, its written form there, its place in that


Slot = list[Token | None]  # per system


@compiled
def _fill(slots: Array, slot_times: Array, words: Array, times: Array, moves: Array) -> None:
    """Fill in the `moves` that align a system's words with the slots.

    A word costs the mean of its costs against each system in the slot.
    """
    systems = slots.shape[1]
    costs = np.arange(len(words) + 1) * GAP
    moves[0] = ONLY_WORD
    for i in range(len(slots)):
        skip = GAP * (slots[i] != ABSENT).sum() / systems
        diagonal = costs[0]
        costs[0] = costs[0] + skip
        moves[i + 1, 0] = ONLY_SLOT
        for j in range(len(words)):
            pair = FAR_COST if abs(slot_times[i] - times[j]) > NEAR_SECONDS else 0.0
            for other in slots[i]:
                pair += (GAP if other == ABSENT else SUBSTITUTION * (other != words[j])) / systems
            best = diagonal + pair
            move = DIAGONAL
            if costs[j] + GAP < best:
                best = costs[j] + GAP
                move = ONLY_WORD
            if costs[j + 1] + skip < best:
                best = costs[j + 1] + skip
                move = ONLY_SLOT
            diagonal = costs[j + 1]
            costs[j + 1] = best
            moves[i + 1, j + 1] = move


def _middle(slot: Slot) -> float:
    times = [(t.start + t.end) / 2 for t in slot if t and not math.isnan(t.start)]
    return fmean(times) if times else math.nan


def _aligned(
    slots: Sequence[Slot], words: Sequence[Token], systems: int, timed: bool
) -> list[Slot]:
    if len(slots) * len(words) > MAX_CELLS:  # they agree nowhere, so no cut is better than another
        i = len(slots) // 2
        j = len(words) // 2
        halves = (slots[:i], words[:j]), (slots[i:], words[j:])
        return [slot for half in halves for slot in _aligned(*half, systems, timed)]
    ids = defaultdict[str, int](count().__next__)
    table = np.array([[ids[t.key] if t else ABSENT for t in slot] for slot in slots], np.int64)
    moves = np.empty((len(slots) + 1, len(words) + 1), np.int8)
    times = np.array([_middle([word]) if timed else math.nan for word in words])
    keys = np.array([ids[word.key] for word in words], np.int64)
    _fill(table.reshape(-1, systems), np.array(list(map(_middle, slots))), keys, times, moves)
    merged = list[Slot]()
    i = len(slots)
    j = len(words)
    while i or j:
        move = moves[i, j]
        if move != ONLY_WORD:
            i -= 1
        if move != ONLY_SLOT:
            j -= 1
        before: Slot = [None] * systems if move == ONLY_WORD else slots[i]
        merged.append([*before, None if move == ONLY_SLOT else words[j]])
    return merged[::-1]


def _winner(slot: Slot) -> list[Token]:
    """The tokens of the word that wins a slot; none if having no word wins.

    The most votes win; then the surer word, where all have confidences; then the earlier system.
    """
    tokens = [token for token in slot if token]
    if len(tokens) == len(slot) and len({token.key for token in tokens}) == 1:
        return tokens
    groups = defaultdict[str | None, list[Token]](list)
    votes = Counter(token.key if token else None for token in slot)
    for token in tokens:
        groups[token.key].append(token)
    tied = [key for key, n in votes.items() if n == max(votes.values())]
    if None not in tied and all(t.confidence is not None for key in tied for t in groups[key]):
        tied.sort(key=lambda key: -sum(token.confidence or 0 for token in groups[key]))
    return groups[tied[0]]


def _with_system(slots: list[Slot], words: Sequence[Token], systems: int) -> list[Slot]:
    """The slots with one more system's words aligned into them."""
    voted = [
        (place, tokens[0].key) for place, slot in enumerate(slots) if (tokens := _winner(slot))
    ]
    pairs = find_anchors([key for _, key in voted], [word.key for word in words])
    anchors = [(voted[here][0], there) for here, there in pairs]
    # Times count only if the two clocks agree.
    offsets = np.array([_middle(slots[i]) - _middle([words[j]]) for i, j in anchors] or [0])
    timed = bool(np.mean(abs(offsets) < NEAR_SECONDS) > 0.9)
    cuts = pairwise([(0, 0), *anchors[::ANCHORS_PER_CUT], (len(slots), len(words))])
    return [s for (i, j), (k, m) in cuts for s in _aligned(slots[i:k], words[j:m], systems, timed)]


def winners(systems: Sequence[Sequence[Token]]) -> Iterator[list[Token]]:
    """Yield each winning word as the tokens of the systems that have it, the first one timed."""
    slots: list[Slot] = [[token] for token in systems[0]]
    for number, words in enumerate(systems[1:], 1):
        slots = _with_system(slots, words, number)
    for slot in slots:
        if won := _winner(slot):
            timed = next((t for t in (*won, *slot) if t and not math.isnan(t.start)), won[0])
            if timed is not won[0]:
                won[0] = replace(won[0], start=timed.start, end=timed.end)
            yield won
