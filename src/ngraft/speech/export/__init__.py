"""Writing a model and its lexicon as each decoder wants them."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ngraft.speech.export.base import Handover


@dataclass(frozen=True)
class Listed:
    module: str  # with a function `export(handover, folder)`, imported on use
    needs_lexicon: bool = False


TARGETS = {
    "pocketsphinx": Listed("pocketsphinx", needs_lexicon=True),
    "kaldi": Listed("kaldi", needs_lexicon=True),
    "vosk": Listed("vosk", needs_lexicon=True),
    "pyctcdecode": Listed("pyctcdecode"),
    "nemo": Listed("nemo"),
    "terms": Listed("term_lists"),
}


def export(target: str, what: "Handover", folder: Path) -> None:
    import_module(f"{__name__}.{TARGETS[target].module}").export(what, folder)
