"""Finding and aligning with a CTC model, letter by letter."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

import numpy as np

from ngraft.errors import NgraftError
from ngraft.lm.model import Model
from ngraft.speech.backends.ctc.acoustics import CtcAcoustics
from ngraft.speech.backends.ctc.decoder import CtcDecoder
from ngraft.speech.backends.ctc.model import AcousticModel
from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.decoding.words import FrameResult
from ngraft.speech.hmm.alignment_model import AlignmentModel, Sounds
from ngraft.speech.hmm.tuning import Costs, Tuning
from ngraft.util.arrays import Array


class CtcAlignment(AlignmentModel):
    costs = Costs(25, 4.0)
    tuning = Tuning(
        sound_bonus=1.5, choice_cost=0.2, boundary_cost=12, pause_cost=0.02, frame_limit=12,
        weakest_share=1, fit_share=0, frame_bonus=0, lattice_bonus=3, offset=1, scale=3,
        margin=0,
    )  # fmt: skip

    @cached_property
    def acoustics(self) -> CtcAcoustics:
        alphabet = AcousticModel(self.setup).alphabet
        if alphabet.subwords:
            raise NgraftError(
                f"{self.setup.acoustic} writes subword units, but finding and aligning go letter "
                "by letter. Use a CTC model with a character vocabulary."
            )
        return CtcAcoustics(alphabet, self.language)

    @property
    def letters(self) -> CtcAcoustics:
        return self.acoustics

    def sounds(self, words: Iterable[str], acronyms: Iterable[str] = ()) -> Sounds:
        return {word: self.acoustics.spellings(word) for word in dict.fromkeys(words)}

    def best_path(self, result: FrameResult) -> tuple[Array, Array]:
        best = result.features.max(axis=1).astype(np.float32)
        return best, np.zeros_like(best)

    def decoder_of_text(self, model: Model, sounds: Sounds, folder: Path) -> Decoder:
        return CtcDecoder(AcousticModel(self.setup), model, self.language)
