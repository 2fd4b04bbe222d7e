"""A Sphinx model's triphone states and their scores.

PocketSphinx cannot hand its scores over, and all of them would take 1 MB a second. Cepstra take
3 kB, and a text needs the scores of only a few states.
"""

from collections.abc import Hashable, Sequence
from functools import cache, cached_property
from itertools import groupby
from pathlib import Path
from typing import cast

import numpy as np

from ngraft.speech.backends.sphinx import model_files
from ngraft.speech.hmm.acoustics import Acoustics, Context
from ngraft.speech.hmm.networks import NEVER, State
from ngraft.speech.lexicon.lexicon import Phones
from ngraft.util.arrays import Array

SILENCE = "SIL"
FEATURE_SETTINGS = {"feat": "1s_c_d_dd", "agc": "none", "varnorm": "no"}
# Digital silence is a pause, unless it is as short as the closure of a stop.
MIN_SILENT_FRAMES = 12
SILENCE_COST = 10.0
MAX_DENSITY_GAP = 40  # nats below a codebook's best; less would make slow, denormal floats


def _long_runs(marks: Array) -> Array:
    window = np.ones(MIN_SILENT_FRAMES)
    full = np.convolve(marks, window)[MIN_SILENT_FRAMES - 1 :] >= MIN_SILENT_FRAMES
    return np.convolve(full, window)[: len(marks)] > 0


class SphinxAcoustics(Acoustics):
    """A Sphinx acoustic model whose units are tuples of senones, each scoring as its best senone.

    That lets one chain of states stand for a phone in all the contexts that a word may have.
    """

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._settings = model_files.read_settings(folder)
        for key, value in FEATURE_SETTINGS.items():
            if self._settings.get(key, value) != value:
                raise model_files.unsupported(folder, f"-{key} {self._settings[key]}")
        self.frame_seconds = 1 / int(self._settings.get("frate", 100))
        self.frame_delay = (float(self._settings.get("wlen", 0.025625)) - self.frame_seconds) / 2
        self.sample_rate = int(float(self._settings.get("samprate", 16000)))
        self._model = model = model_files.read_definition(folder / "mdef")
        self.phones = {name: number for number, name in enumerate(model.names)}
        self._gaussians = model_files.read_gaussians(folder)
        self._weights = model_files.read_mixture_weights(folder)
        counts = model_files.read_cube(folder / "transition_matrices")
        with np.errstate(divide="ignore"):
            self._moves = np.log(counts / counts.sum(axis=-1, keepdims=True))
        self._phone_states = cache(self._states_in_context)
        plain = model.senones[: len(self.phones)]
        noises = [plain[n] for name, n in self.phones.items() if name == SILENCE or "+" in name]
        self.pause = self._chain(self.phones[SILENCE], np.array(noises))
        self.any_sound = tuple(sorted(plain.ravel().tolist()))

    @cached_property
    def _triphones(self) -> Array:
        """The triphone numbers by word position, phone, left phone and right phone.

        A missing triphone falls back as in PocketSphinx.
        """
        size = len(self.phones)
        contexts = self._model.contexts
        exact = np.full((4, size, size, size), -1)
        exact[tuple(contexts.T)] = size + np.arange(len(contexts))
        table = exact
        for fallback in (*exact, np.arange(size)[:, None, None]):
            table = np.where(table < 0, fallback, table)
        return table

    @cached_property
    def _codebooks(self) -> Array:
        """Each senone's codebook: its own, its phone's (PTM), or the only one."""
        books = len(self._gaussians)
        senones = len(self._weights)
        if books == senones:
            return np.arange(senones)
        owners = np.zeros(senones, int)
        phones = np.concatenate([np.arange(len(self.phones)), self._model.contexts[:, 1]])
        owners[self._model.senones] = phones[:, None] if books > 1 else 0
        return owners

    def _chain(self, phone: int, senones: Array) -> list[State]:
        moves = self._moves[self._model.matrices[phone]]
        return [
            State(tuple(sorted(set(choices))), *[*moves[n, n : n + 3].tolist(), NEVER][:3])
            for n, choices in enumerate(senones.T.tolist())
        ]

    def _states_in_context(
        self, position: int, name: str, left: frozenset[str] | None, right: frozenset[str] | None
    ) -> list[State]:
        phone = self.phones[name]
        sides = ([self.phones[other] for other in side or self.phones] for side in (left, right))
        entries = self._triphones[position, phone][np.ix_(*sides)]
        return self._chain(phone, self._model.senones[np.unique(entries)])

    def states(self, sounds: Phones, left: Context, right: Context) -> list[list[State]]:
        before, after = (None if c is None else frozenset([*c, SILENCE]) for c in (left, right))
        row = [before, *(frozenset([sound]) for sound in sounds), after]
        return [
            self._phone_states((n == 0) + 2 * (n == len(sounds) - 1), sound, row[n], row[n + 2])
            for n, sound in enumerate(sounds)
        ]

    def _streams(self, cepstra: Array) -> Array:
        """Return the features of each stream: the rows x², x and 1, with a column per frame."""
        padded = np.pad(cepstra.astype(np.float32), ((3, 3), (0, 0)), "edge")
        deltas = padded[4:] - padded[:-4]
        vectors = np.hstack([padded[3:-3], deltas[1:-1], deltas[2:] - deltas[:-2]]).T
        if (transform := self._folder / "feature_transform").exists():
            vectors = model_files.read_cube(transform)[0] @ vectors
        _, streams, _, factors = self._gaussians.shape
        parts = vectors[: streams * (factors // 2)].reshape(streams, factors // 2, -1)
        return np.concatenate([parts**2, parts, np.ones_like(parts[:, :1])], axis=1)

    def _senone_scores(self, book: int, senones: list[int], streams: Array) -> Array:
        product = np.float32(1)
        offset = np.float32(0)
        for number, stream in enumerate(streams):
            densities = self._gaussians[book, number] @ stream
            top = densities.max(axis=0)
            densities -= top
            np.exp(np.maximum(densities, -MAX_DENSITY_GAP, out=densities), out=densities)
            product = product * (self._weights[senones, number] @ densities)
            offset = offset + top
        return cast(Array, np.log(product) + offset)

    def scores(self, features: Array, units: Sequence[Hashable]) -> Array:
        groups = cast(Sequence[tuple[int, ...]], units)
        streams = self._streams(features[:, :-1])
        book_of = self._codebooks.tolist().__getitem__
        needed = sorted({senone for group in groups for senone in group}, key=book_of)
        rows: dict[int, Array] = {}
        for book, members in groupby(needed, book_of):
            senones = list(members)
            rows.update(zip(senones, self._senone_scores(book, senones, streams), strict=True))
        scores = np.empty((len(groups), len(features)), np.float32)
        for row, (first, *others) in zip(scores, groups, strict=True):
            row[:] = rows[first]
            for senone in others:
                np.maximum(row, rows[senone], out=row)
        silent = _long_runs(features[:, -1] > 0)
        if silent.any():
            pauses = {senone for state in self.pause for senone in cast(tuple[int], state.unit)}
            scores[:, silent] = [[-SILENCE_COST * pauses.isdisjoint(group)] for group in groups]
        return np.ascontiguousarray(scores.T)
