"""PocketSphinx's binary model and dictionary."""

from pathlib import Path

from ngraft.speech.backends.sphinx.conversion import write_trigram
from ngraft.speech.export.base import Handover
from ngraft.speech.lexicon.lexicon import write_lexicon


def export(what: Handover, folder: Path) -> None:
    write_trigram(what.model, folder / "model.lm.bin")
    write_lexicon(what.lexicon, folder / "model.dict")
