"""Writing a model and its lexicon as each decoder wants them."""

from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from ngraft.speech.export.base import ExportInput


@dataclass(frozen=True)
class TargetSpec:
    module: str  # with a function `export(export_input, folder)`, imported on use
    needs_lexicon: bool = False


TARGETS = {
    "pocketsphinx": TargetSpec("pocketsphinx", needs_lexicon=True),
    "kaldi": TargetSpec("kaldi", needs_lexicon=True),
    "vosk": TargetSpec("vosk", needs_lexicon=True),
    "pyctcdecode": TargetSpec("pyctcdecode"),
    "nemo": TargetSpec("nemo"),
    "terms": TargetSpec("term_lists"),
}


def export(target: str, what: "ExportInput", folder: Path) -> None:
    import_module(f"{__name__}.{TARGETS[target].module}").export(what, folder)
