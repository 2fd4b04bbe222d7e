"""When each token of a known sequence was spoken."""

import numpy as np

from ngraft.util.arrays import Array
from ngraft.util.jit import compiled


@compiled
def _viterbi(scores: Array, states: Array, path: Array) -> bool:
    """Fill `path` with each frame's best state, and return whether any path exists.

    `states` alternate between blank and the tokens.
    """
    best = np.full(len(states), -np.inf)
    moves = np.zeros((len(scores), len(states)), np.int8)
    best[0] = 0
    for frame in range(len(scores)):
        for state in range(len(states) - 1, -1, -1):
            score = best[state]
            move = 0
            if state >= 1 and best[state - 1] > score:
                score = best[state - 1]
                move = 1
            if state >= 2 and states[state] != states[state - 2] and best[state - 2] > score:
                score = best[state - 2]
                move = 2
            best[state] = score + scores[frame, states[state]]
            moves[frame, state] = move
    state = len(states) - (1 if best[-1] >= best[-2] else 2)
    possible = best[state] > -np.inf
    for frame in range(len(scores) - 1, -1, -1):
        path[frame] = state
        state -= moves[frame, state]
    return bool(possible)


def token_frames(scores: Array, tokens: list[int], blank: int) -> Array | None:
    """Return each token's first frame and the frame after its last, or None if they do not fit."""
    states = np.full(2 * len(tokens) + 1, blank)
    path = np.zeros(len(scores), np.int64)
    states[1::2] = tokens
    if not tokens or not _viterbi(scores, states, path):
        return None
    own = np.arange(1, len(states), 2)
    return np.column_stack([np.searchsorted(path, own), np.searchsorted(path, own, "right")])
