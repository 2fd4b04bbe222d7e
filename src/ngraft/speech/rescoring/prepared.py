"""A second pass as a run has prepared it."""

from dataclasses import dataclass
from pathlib import Path

from ngraft.lm.io import array_file
from ngraft.settings.text import Wording
from ngraft.speech.decoding.decoder import Decoder, SecondPassWeights
from ngraft.speech.rescoring.second_pass import Rescored
from ngraft.text.terms import Term
from ngraft.util.files import read_record


@dataclass(frozen=True)
class SecondPass:
    neural: str
    wording: Wording
    terms: list[Term]
    samples: list[str]
    weights: SecondPassWeights

    def after(self, first: Decoder, model: Path) -> Rescored:
        decoder = Rescored(
            first, self.neural, array_file.load(model), self.wording, self.terms, self.samples
        )
        decoder.second_pass = self.weights
        return decoder


def open_second_pass(first: Decoder, plan: Path, model: Path) -> Rescored:
    return read_record(plan, SecondPass).after(first, model)
