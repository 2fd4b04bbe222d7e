"""Finding and aligning with PocketSphinx's acoustic model."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from ngraft.lm.io.formats import write_model
from ngraft.lm.model import Model
from ngraft.speech.backends.sphinx.acoustics import SphinxAcoustics
from ngraft.speech.backends.sphinx.conversion import acoustic_folder
from ngraft.speech.backends.sphinx.decoder import SphinxDecoder
from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.decoding.registry import Setup
from ngraft.speech.decoding.words import FrameResult
from ngraft.speech.hmm.alignment_model import AlignmentModel, Sounds
from ngraft.speech.hmm.forced import word_row
from ngraft.speech.hmm.tuning import Costs, Tuning
from ngraft.speech.lexicon.lexicon import Lexicon, write_lexicon
from ngraft.speech.lexicon.pronounce import Pronouncer
from ngraft.speech.lexicon.reader import read_lexicon
from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.util.arrays import Array
from ngraft.util.paths import POCKETSPHINX_EN

WORST_FIT = 5.0  # nats per frame; anything would beat a best path that fits worse


class SphinxAlignment(AlignmentModel):
    costs = Costs(140, 3.0)
    tuning = Tuning(
        sound_bonus=9, choice_cost=8.5, boundary_cost=13, pause_cost=0.1, frame_limit=15,
        weakest_share=1, fit_share=0.5, frame_bonus=1.1, lattice_bonus=115, offset=-92, scale=22,
        margin=0.03,
    )  # fmt: skip

    def __init__(self, setup: Setup, model: AdaptedModel) -> None:
        ngrams = model.ngram_file or POCKETSPHINX_EN
        self._lexicon = model.lexicon_file or POCKETSPHINX_EN
        super().__init__(setup, replace(model, ngram_file=ngrams, lexicon_file=self._lexicon))

    @cached_property
    def acoustics(self) -> SphinxAcoustics:
        return SphinxAcoustics(acoustic_folder(self.setup.acoustic))

    @property
    def phones(self) -> Collection[str]:
        return self.acoustics.phones

    @cached_property
    def _pronouncer(self) -> Pronouncer:
        lexicon = read_lexicon(self._lexicon, self.language)
        return Pronouncer(lexicon, self.language, cache=self.setup.cache)

    def sounds(self, words: Iterable[str], acronyms: Iterable[str] = ()) -> Sounds:
        known = set(self.phones)
        said = self._pronouncer.pronounce(list(dict.fromkeys(words)), set(acronyms))
        return {
            word: list(dict.fromkeys(p.phones for p in found if known.issuperset(p.phones)))
            for word, found in said.items()
        }

    def best_path(self, result: FrameResult) -> tuple[Array, Array]:
        acoustics = self.acoustics
        sounds = self.sounds(word.text for word in result.words)
        network, nodes = word_row(acoustics, [sounds[word.text] for word in result.words])
        scores = acoustics.scores(result.features, [*network.units, acoustics.any_sound])
        ceiling = scores[:, -1]
        pause = scores[:, [network.units[state.unit] for state in acoustics.pause]].max(axis=1)
        # Only the sum per sound is known. The best state's score gives its shape over the frames.
        best = ceiling.copy()
        for step in network.search(scores - ceiling[:, None]).path(nodes[-1], len(scores)):
            frames = slice(step.start, step.end)
            fit = step.score / (step.end - step.start) if step.label else (pause - ceiling)[frames]
            best[frames] += np.maximum(fit, -WORST_FIT)
        return best, best - ceiling

    def decoder_of_text(self, model: Model, sounds: Sounds, folder: Path) -> Decoder:
        arpa = folder / "text.arpa"
        write_model(model, arpa)
        entries = {word: dict.fromkeys(variants, 1.0) for word, variants in sounds.items()}
        lexicon = folder / "text.dict"
        write_lexicon(Lexicon(entries), lexicon)
        return SphinxDecoder(self.setup, arpa, lexicon, fwdflat=False, bestpath=False)
