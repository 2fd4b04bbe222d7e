"""Decoding with embedded PocketSphinx."""

import math
import os
import tempfile
from functools import cache
from pathlib import Path
from typing import Any, Self

import numpy as np
import pocketsphinx

from ngraft.errors import NgraftError
from ngraft.lm.io import array_file
from ngraft.lm.model import BOS
from ngraft.speech.audio.clips import as_pcm
from ngraft.speech.backends.sphinx.conversion import (
    acoustic_folder,
    check_phone_set,
    prepared_files,
    write_trigram,
)
from ngraft.speech.backends.sphinx.lattice import best_paths, lattice_words
from ngraft.speech.decoding.decoder import (
    PREPARED_LEXICON,
    PREPARED_MODEL,
    Decoder,
    FrameResult,
    Hypothesis,
    Parts,
    SecondPassWeights,
    Weights,
    Word,
    distinct,
)
from ngraft.speech.decoding.registry import Setup, model_files
from ngraft.speech.lexicon.lexicon import headword
from ngraft.speech.lexicon.reader import read_lexicon
from ngraft.util.arrays import Array
from ngraft.util.files import PathLike, link_file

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


def is_filler(word: str) -> bool:
    return word[0] in "<[+(" and word[-1] in ">]+)"


class SphinxDecoder(Decoder):
    language_weights = (4.5, 5.5, 6.5, 8.0, 9.5, 11.0)
    word_penalties = (0.02, 0.1, 0.65, 4.0, 20.0)
    second_pass = SecondPassWeights(4, 9, -12)

    def __init__(self, acoustic: str | None, model: Path, lexicon: Path, **options: Any) -> None:
        """`model` and `lexicon` are files that PocketSphinx loads as they are."""
        self.acoustic = acoustic
        self.model = model
        self.lexicon = lexicon
        self._options = options
        self.weights = STOCK
        self.engine = self._start()
        self.sample_rate = int(self.engine.config["samprate"])

    @classmethod
    def check(cls, setup: Setup, word_penalty: float | None) -> None:
        acoustic_folder(setup.acoustic)
        if setup.acoustic is None and setup.language != "en":
            raise NgraftError(
                "PocketSphinx's own model hears only English. Set evaluate.decoder to "
                "whisper:<model>, "
                "ctc:<model> or pocketsphinx:<folder> for your language."
            )
        if word_penalty is not None and word_penalty <= 0:
            raise NgraftError("PocketSphinx's word penalty is a factor. Make it above 0.")

    @classmethod
    def open(cls, setup: Setup, model: PathLike | None, lexicon: PathLike | None) -> Self:
        model, lexicon = model_files(model, lexicon)
        files = prepared_files(setup.acoustic, model, lexicon, setup.language, setup.cache)
        return cls(setup.acoustic, *files)

    @classmethod
    def prepare(cls, setup: Setup, parts: Parts, folder: Path) -> None:
        assert parts.model and parts.lexicon
        check_phone_set(read_lexicon(parts.lexicon), setup.acoustic)
        write_trigram(array_file.load(parts.model), folder / PREPARED_MODEL)
        link_file(parts.lexicon, folder / PREPARED_LEXICON)

    @classmethod
    def open_prepared(cls, setup: Setup, folder: Path) -> Self:
        return cls(setup.acoustic, folder / PREPARED_MODEL, folder / PREPARED_LEXICON)

    def _start(self) -> Any:
        self._scratch = tempfile.TemporaryDirectory()
        self._process = os.getpid()
        scale = self.weights.language_weight / STOCK.language_weight
        options = {name: weight * scale for name, weight in PASS_WEIGHTS.items()}
        # PocketSphinx hands over its cepstra and its lattice only as files.
        files = {"lm": str(self.model), "dict": str(self.lexicon), "mfclogdir": self._scratch.name}
        return start_engine(
            self.acoustic, wip=self.weights.word_penalty, **files, **options, **self._options
        )

    def set_weights(self, weights: Weights) -> None:
        if weights != self.weights:
            self.weights = weights
            self.engine = self._start()

    def decode(self, samples: Array) -> list[Word]:
        if (
            self._process != os.getpid()
        ):  # a fork needs files of its own, and must spare its parent's
            self._inherited, self.engine = self._scratch, self._start()
        for file in Path(self._scratch.name).iterdir():
            file.unlink()
        process(self.engine, samples)
        rate = self.engine.config["frate"]
        return [
            Word(headword(s.word), s.start_frame / rate, (s.end_frame + 1) / rate, min(s.prob, 1.0))
            for s in self.engine.seg() or []
            if not is_filler(s.word)
        ]

    def _lattice(self) -> str | None:
        """Of the last utterance, in HTK's format."""
        if not (self.engine.config["bestpath"] and (lattice := self.engine.get_lattice())):
            return None
        path = Path(self._scratch.name, "lattice")
        lattice.write_htk(str(path))
        return path.read_text(encoding="utf-8")

    def nbest(self, samples: Array, most: int) -> list[Hypothesis]:
        words = self.decode(samples)
        config = self.engine.config
        model = self.engine.get_lm()
        if not (words and (lattice := self._lattice())):
            return [Hypothesis(words, 0)]
        nats = math.log(config["logbase"])
        weight = config["bestpathlw"]
        penalty = math.log(config["wip"]) * weight / config["lw"]

        @cache
        def charge(word: str, before: tuple[str, ...]) -> float:
            raw = nats * model.prob([word, *before[::-1], BOS][:3])
            return float(weight * raw + penalty)

        found = best_paths(lattice, len(samples) / self.sample_rate, charge, most)
        return distinct(found, most) or [Hypothesis(words, 0)]

    def _normalised(self, cepstra: Array, words: list[Word]) -> Array:
        """Less the mean of the speech. PocketSphinx's own mean is mostly silence in some clips."""
        sounding = cepstra[:, 0] >= 0
        rate = self.engine.config["frate"]
        if not sounding.any():
            return cepstra
        speech = np.zeros(len(cepstra), bool)
        for word in words:
            speech[max(int((word.start - 0.1) * rate), 0) : int((word.end + 0.1) * rate)] = True
        # Digital silence lies far outside any model, where the widest Gaussian always wins.
        quietest = sounding & (cepstra[:, 0] <= np.percentile(cepstra[sounding, 0], 3))
        cepstra[~sounding] = cepstra[quietest].mean(axis=0)
        if self.engine.config["cmn"] == "none":
            return cepstra
        return cepstra - cepstra[speech if words else sounding].mean(axis=0)

    def decode_with_frames(self, samples: Array) -> FrameResult:
        """The features are the cepstra, and a last column that marks digital silence."""
        words = self.decode(samples)
        folder = Path(self._scratch.name)
        values = np.fromfile(next(folder.glob("*.mfc")), ">f4", offset=4)
        cepstra = values.reshape(-1, self.engine.config["ceplen"]).astype(np.float32)
        silent = cepstra[:, 0] < 0
        features = np.column_stack([self._normalised(cepstra, words), silent])
        alternatives = words
        if lattice := self._lattice():
            alternatives = lattice_words(lattice)
            # A word that ends the lattice has no link, and so no entry.
            alternatives += [w for w in words[-1:] if all(w.start >= a.end for a in alternatives)]
        return FrameResult(features.astype(np.float16), words, alternatives)
