"""Writing a model and its lexicon as each decoder wants them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TargetSpec:
    module: str  # with a function `export(run, folder)`, imported on use
    needs_lexicon: bool = False


TARGETS = {
    "pocketsphinx": TargetSpec(f"{__name__}.pocketsphinx", needs_lexicon=True),
    "kaldi": TargetSpec(f"{__name__}.kaldi", needs_lexicon=True),
    "vosk": TargetSpec(f"{__name__}.vosk", needs_lexicon=True),
    "pyctcdecode": TargetSpec(f"{__name__}.pyctcdecode"),
    "nemo": TargetSpec(f"{__name__}.nemo"),
    "terms": TargetSpec(f"{__name__}.term_lists"),
}
