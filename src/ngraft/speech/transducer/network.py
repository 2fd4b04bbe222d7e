"""What the search needs of a transducer, and the token sequences that it has read."""

from collections.abc import Iterable, Sequence
from typing import Protocol

import numpy as np

from ngraft.util.arrays import Array


class Transducer(Protocol):
    blank: int
    durations: Sequence[int]  # in frames
    state_size: int

    def predict(self, tokens: Array, states: Array) -> tuple[Array, Array]:
        """Return, for each row, the prediction and the state after one more token."""

    def joint(self, sums: Array) -> tuple[Array, Array]:
        """Return the log probabilities of tokens and durations, for frames plus predictions."""


class Prefix:
    """A token sequence. The prediction network reads each one once, when it is needed."""

    __slots__ = ("_longer", "parent", "prediction", "state", "token")

    def __init__(self, token: int, parent: "Prefix | None" = None) -> None:
        self.token = token
        self.parent = parent
        self.prediction: Array | None = None
        self.state: Array | None = None
        self._longer: dict[int, Prefix] = {}

    def then(self, token: int) -> "Prefix":
        if token not in self._longer:
            self._longer[token] = Prefix(token, self)
        return self._longer[token]

    def along(self, tokens: Iterable[int]) -> list["Prefix"]:
        """Return this prefix, and the one after each of the tokens."""
        prefixes = [self]
        for token in tokens:
            prefixes.append(prefixes[-1].then(token))
        return prefixes


def predictions(network: Transducer, prefixes: Sequence[Prefix]) -> Array:
    """Return each prefix's prediction. Its parent has been read, or is among them."""
    pending = [prefix for prefix in dict.fromkeys(prefixes) if prefix.state is None]
    while pending:
        ready = [p for p in pending if p.parent is None or p.parent.state is not None]
        states = [p.parent.state if p.parent else np.zeros(network.state_size) for p in ready]
        found = network.predict(np.array([p.token for p in ready]), np.array(states, np.float32))
        for prefix, prediction, state in zip(ready, *found, strict=True):
            prefix.prediction = prediction
            prefix.state = state
        pending = [prefix for prefix in pending if prefix.state is None]
    return np.array([prefix.prediction for prefix in prefixes])
