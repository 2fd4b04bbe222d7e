"""A mixture of Gaussians for each state of each phone."""

import numpy as np

from ngraft.util.arrays import Array
from ngraft.util.threads import ordered_map, slices

MOST_COMPONENTS = 4
FRAMES_PER_COMPONENT = 80
MOST_FRAMES = 5000
PRIOR_FRAMES = 4  # of the whole recording's spread, so that a rare phone stays vague
MIN_VARIANCE = 0.05
FRAMES_PER_STEP = 2000


def _scores(rows: Array, means: Array, variances: Array, logs: Array) -> Array:
    """The weighted log likelihood of each row under each Gaussian."""
    constant = logs - 0.5 * (np.log(variances) + means**2 / variances).sum(axis=1)
    return rows @ (means / variances).T - 0.5 * rows**2 @ (1 / variances).T + constant


class Mixtures:
    """Diagonal Gaussian mixtures, one per HMM state, which grow by splitting."""

    def __init__(self, states: int, dimensions: int) -> None:
        shape = MOST_COMPONENTS, states, dimensions
        self._means = np.zeros(shape, np.float32)
        self._variances = np.ones(shape, np.float32)
        self._logs = np.full(shape[:2], -1e9, np.float32)
        self._logs[0] = 0
        self._sizes = np.ones(states, int)

    def _split(self, state: int) -> None:
        new = self._sizes[state]
        heaviest = self._logs[:, state].argmax()
        means = self._means[:, state]
        variances = self._variances[:, state]
        logs = self._logs[:, state]
        step = 0.2 * np.sqrt(variances[heaviest])
        means[new] = means[heaviest] + step
        variances[new] = variances[heaviest]
        means[heaviest] -= step
        logs[[new, heaviest]] = logs[heaviest] - np.log(2)
        self._sizes[state] += 1

    def _estimate(self, state: int, rows: Array) -> None:
        used = np.s_[: self._sizes[state], state]
        scores = _scores(rows, self._means[used], self._variances[used], self._logs[used])
        shares = np.exp(scores - scores.max(axis=1, keepdims=True))
        shares /= shares.sum(axis=1, keepdims=True)
        counts = shares.sum(axis=0)[:, None] + PRIOR_FRAMES
        self._means[used] = means = shares.T @ rows / counts
        squares = (shares.T @ rows**2 + PRIOR_FRAMES) / counts
        self._variances[used] = np.maximum(squares - means**2, MIN_VARIANCE)
        self._logs[used] = np.log(counts[:, 0] / counts.sum())

    def learn_fully(self, state: int, rows: Array) -> None:
        """Give one state all the Gaussians that its frames can bear."""
        rows = rows[:: len(rows) // MOST_FRAMES + 1]
        self._estimate(state, rows)
        while self._sizes[state] < min(MOST_COMPONENTS, len(rows) // FRAMES_PER_COMPONENT):
            self._split(state)
            for _ in range(5):
                self._estimate(state, rows)

    def learn(self, features: Array, states: Array, grow: bool) -> None:
        """Re-estimate every state from its frames. `states` has each frame's state, or -1.

        With `grow`, a state that has enough frames gains a Gaussian.
        """
        order = np.argsort(states, kind="stable")
        edges = np.searchsorted(states[order], np.arange(len(self._sizes) + 1))
        for state, size in enumerate(self._sizes):
            frames = order[edges[state] : edges[state + 1]]
            rows = features[frames[:: len(frames) // MOST_FRAMES + 1]]
            if grow and size < min(MOST_COMPONENTS, len(rows) // FRAMES_PER_COMPONENT):
                self._split(state)
            for _ in range(1 if self._sizes[state] == 1 else 3):
                self._estimate(state, rows)

    def scores(self, rows: Array, states: Array) -> Array:
        """Natural log likelihoods, per row and listed state."""
        used = np.s_[: self._sizes.max(), states]
        means, variances = (
            a[used].reshape(-1, rows.shape[1]) for a in (self._means, self._variances)
        )

        def scored(part: slice) -> Array:
            per_gaussian = _scores(rows[part], means, variances, self._logs[used].ravel())
            best: Array = per_gaussian.reshape(len(per_gaussian), -1, len(states)).max(axis=1)
            return best

        return np.concatenate(list(ordered_map(scored, slices(len(rows), FRAMES_PER_STEP))))
