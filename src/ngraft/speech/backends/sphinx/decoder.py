"""Decoding with embedded PocketSphinx."""

import math
import os
import tempfile
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any, Self

import numpy as np
import pocketsphinx

from ngraft.errors import NgraftError
from ngraft.lm.model import BOS
from ngraft.speech.audio.clips import as_pcm
from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.backends.sphinx.conversion import (
    acoustic_folder,
    prepared_files,
)
from ngraft.speech.backends.sphinx.lattice import best_paths, lattice_words
from ngraft.speech.backends.sphinx.terms import SearchWord, search_words
from ngraft.speech.decoding.decoder import Decoder, Weights
from ngraft.speech.decoding.drafts import Draft, units_of
from ngraft.speech.decoding.registry import Setup
from ngraft.speech.decoding.words import FrameResult, Hypothesis, Word
from ngraft.speech.glossary.glossary import Glossary
from ngraft.speech.lexicon.lexicon import headword
from ngraft.speech.lexicon.pronounce import Pronouncer
from ngraft.speech.lexicon.reader import read_lexicon
from ngraft.speech.model_folder.manifest import SecondPassWeights
from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.util.arrays import Array

STOCK = Weights(6.5, 0.65)
# Each of the three passes has its own weight; they keep PocketSphinx's proportions.
PASS_WEIGHTS = {"lw": 6.5, "fwdflatlw": 8.5, "bestpathlw": 9.5}


def start_engine(acoustic: str | None, **options: Any) -> Any:
    try:
        return pocketsphinx.Decoder(hmm=str(acoustic_folder(acoustic)), loglevel="FATAL", **options)
    except RuntimeError as error:
        raise NgraftError(
            "PocketSphinx cannot start. Check that the acoustic model, the lexicon and the "
            "language model belong together."
        ) from error


def process(engine: Any, samples: Array) -> None:
    # Noise and level estimates would carry over, and make a result depend on the clip before.
    engine.reinit_feat()
    engine.start_utt()
    try:
        engine.process_raw(as_pcm(samples), full_utt=True)
    finally:
        engine.end_utt()


def _check_word_penalty(word_penalty: float | None) -> None:
    if word_penalty is not None and word_penalty <= 0:
        raise NgraftError("PocketSphinx's word penalty is a factor. Make it above 0.")


def is_filler(word: str) -> bool:
    return word[0] in "<[+(" and word[-1] in ">]+)"


class _Engine:
    """PocketSphinx's decoder, which serves one piece at a time, at one set of weights."""

    def __init__(self, acoustic: str | None, options: dict[str, object]) -> None:
        self._acoustic = acoustic
        self._options = options
        self._lock = threading.RLock()
        self._started_for: tuple[int, Weights, Sequence[SearchWord]] | None = None
        self._folders: list[tempfile.TemporaryDirectory[str]] = []

    @property
    def scratch(self) -> Path:
        """The folder for its cepstra and its lattice, which it hands over only as files."""
        return Path(self._folders[-1].name)

    @contextmanager
    def held(self, weights: Weights, terms: Sequence[SearchWord] = ()) -> Iterator[Any]:
        with self._lock:
            if self._started_for != (os.getpid(), weights, terms):
                # A fork needs files of its own, and must spare its parent's.
                if not self._started_for or self._started_for[0] != os.getpid():
                    self._folders.append(tempfile.TemporaryDirectory())
                scale = weights.language_weight / STOCK.language_weight
                passes = {name: weight * scale for name, weight in PASS_WEIGHTS.items()}
                own = {"wip": weights.word_penalty, "mfclogdir": str(self.scratch)}
                self._decoder = start_engine(self._acoustic, **passes, **own, **self._options)
                for word in terms:
                    self._decoder.get_lm().add_word(word.name, word.weight)
                    self._decoder.add_word(word.name, word.phones, word is terms[-1])
                self._started_for = os.getpid(), weights, terms
            yield self._decoder


class SphinxDecoder(Decoder):
    language_weights = (4.5, 5.5, 6.5, 8.0, 9.5, 11.0)
    word_penalties = (0.02, 0.1, 0.65, 4.0, 20.0)
    second_pass = SecondPassWeights(4, 9, -12)

    def __init__(self, setup: Setup, model: Path, lexicon: Path, **options: object) -> None:
        """Take a model and a lexicon as files that PocketSphinx loads as they are."""
        self.language = setup.language
        self.weights = STOCK
        self._terms: Sequence[SearchWord] = ()
        self._term_named: dict[str, str] = {}
        self._pronouncer = cache(
            lambda: Pronouncer(read_lexicon(lexicon), setup.language, cache=setup.cache)
        )
        self._engine = _Engine(setup.acoustic, {"lm": str(model), "dict": str(lexicon), **options})
        with self._engine.held(STOCK) as engine:
            self.sample_rate = int(engine.config["samprate"])
            self._frame_rate = engine.config["frate"]
            self._subtracts_mean = engine.config["cmn"] != "none"

    @classmethod
    def check(cls, setup: Setup, word_penalty: float | None) -> None:
        acoustic_folder(setup.acoustic)
        if setup.acoustic is None and setup.language != "en":
            raise NgraftError(
                "PocketSphinx's own model hears only English. Set evaluate.decoder to "
                "whisper:<model>, "
                "ctc:<model> or pocketsphinx:<folder> for your language."
            )
        _check_word_penalty(word_penalty)

    @classmethod
    def open(cls, setup: Setup, model: AdaptedModel) -> Self:
        return cls(setup, *prepared_files(setup, model))

    def set_weights(self, weights: Weights) -> None:
        _check_word_penalty(weights.word_penalty)
        self.weights = weights

    def set_glossary(self, glossary: Glossary) -> None:
        super().set_glossary(glossary)
        if glossary:
            self._terms = tuple(search_words(glossary, self.language, self._pronouncer()))
            self._term_named = {word.name: word.term for word in self._terms}

    def search(self, segment: AudioSegment, most: int, earlier: str = "") -> Iterator[Draft]:
        with self._engine.held(self.weights, self._terms) as engine:
            words = self._search(segment.samples)
            paths = self._best_paths(engine, segment.seconds, most) if words and most > 1 else []
        for each in paths or [Hypothesis(words, 0)]:
            named = [replace(w, text=self._term_named.get(w.text, w.text)) for w in each.words]
            yield Draft(units_of(named), self.language, acoustic=each.acoustic)

    def _search(self, samples: Array) -> list[Word]:
        rate = self._frame_rate
        with self._engine.held(self.weights, self._terms) as engine:
            for file in self._engine.scratch.iterdir():
                file.unlink()
            process(engine, samples)
            return [
                Word(
                    headword(s.word),
                    s.start_frame / rate,
                    (s.end_frame + 1) / rate,
                    min(s.prob, 1.0),
                )
                for s in engine.seg() or []
                if not is_filler(s.word)
            ]

    def _lattice(self, engine: Any) -> str | None:
        """Return the last piece's lattice, in HTK's format."""
        if not (engine.config["bestpath"] and (lattice := engine.get_lattice())):
            return None
        path = self._engine.scratch / "lattice"
        lattice.write_htk(str(path))
        return path.read_text(encoding="utf-8")

    def _best_paths(self, engine: Any, seconds: float, most: int) -> list[Hypothesis]:
        config = engine.config
        model = engine.get_lm()
        if not (lattice := self._lattice(engine)):
            return []
        nats = math.log(config["logbase"])
        weight = config["bestpathlw"]
        penalty = math.log(config["wip"]) * weight / config["lw"]

        @cache
        def charge(word: str, before: tuple[str, ...]) -> float:
            raw = nats * model.prob([word, *before[::-1], BOS][:3])
            return float(weight * raw + penalty)

        return best_paths(lattice, seconds, charge, most)

    def _normalised(self, cepstra: Array, words: list[Word]) -> Array:
        """Subtract the mean of the speech. PocketSphinx's own is mostly silence in some clips."""
        sounding = cepstra[:, 0] >= 0
        rate = self._frame_rate
        if not sounding.any():
            return cepstra
        speech = np.zeros(len(cepstra), bool)
        for word in words:
            speech[max(int((word.start - 0.1) * rate), 0) : int((word.end + 0.1) * rate)] = True
        # Digital silence lies far outside any model, where the widest Gaussian always wins.
        quietest = sounding & (cepstra[:, 0] <= np.percentile(cepstra[sounding, 0], 3))
        cepstra[~sounding] = cepstra[quietest].mean(axis=0)
        if not self._subtracts_mean:
            return cepstra
        return cepstra - cepstra[speech if words else sounding].mean(axis=0)

    def decode_with_frames(self, samples: Array) -> FrameResult:
        """Decode a piece. Its features are the cepstra, and a column that marks digital silence."""
        with self._engine.held(self.weights, self._terms) as engine:
            words = self._search(samples)
            values = np.fromfile(next(self._engine.scratch.glob("*.mfc")), ">f4", offset=4)
            cepstra = values.reshape(-1, engine.config["ceplen"]).astype(np.float32)
            lattice = self._lattice(engine)
        silent = cepstra[:, 0] < 0
        features = np.column_stack([self._normalised(cepstra, words), silent])
        alternatives = words
        if lattice:
            alternatives = lattice_words(lattice)
            # A word that ends the lattice has no link, and so no entry.
            alternatives += [w for w in words[-1:] if all(w.start >= a.end for a in alternatives)]
        return FrameResult(features.astype(np.float16), words, alternatives)
