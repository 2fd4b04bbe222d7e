"""PocketSphinx's binary model and dictionary."""

from pathlib import Path

from ngraft.speech.backends.sphinx.conversion import write_trigram
from ngraft.speech.export.base import ExportInput
from ngraft.speech.lexicon.lexicon import write_lexicon


def export(run: ExportInput, folder: Path) -> None:
    write_trigram(run.model, folder / "model.lm.bin")
    write_lexicon(run.lexicon, folder / "model.dict")
