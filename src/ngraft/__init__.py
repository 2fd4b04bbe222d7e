"""Graft a domain onto a speech recogniser's n-gram language model.

The names in `__all__` are the public API. They load on first use, so importing is quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ngraft.align.aligner import align_audio
    from ngraft.align.output import write_alignment
    from ngraft.errors import NgraftError
    from ngraft.find.finder import find_in_audio
    from ngraft.lm.formats import read_model, write_model
    from ngraft.lm.mix import mix
    from ngraft.lm.model import Model
    from ngraft.lm.prune import prune
    from ngraft.lm.score import perplexity
    from ngraft.lm.train import train
    from ngraft.lm.weights import tune_weights
    from ngraft.pipeline.launch import run
    from ngraft.speech.decoders import load_decoder
    from ngraft.speech.lexicon import read_lexicon, write_lexicon
    from ngraft.speech.pronounce import Pronouncer
    from ngraft.speech.wer import word_error_rate
    from ngraft.text.sources import normalize
    from ngraft.web.extraction import extract_text

__version__ = "0.1.0"
__all__ = [
    "Model",
    "NgraftError",
    "Pronouncer",
    "align_audio",
    "extract_text",
    "find_in_audio",
    "load_decoder",
    "mix",
    "normalize",
    "perplexity",
    "prune",
    "read_lexicon",
    "read_model",
    "run",
    "train",
    "tune_weights",
    "word_error_rate",
    "write_alignment",
    "write_lexicon",
    "write_model",
]
_MODULES = {
    "align.aligner": "align_audio",
    "align.output": "write_alignment",
    "errors": "NgraftError",
    "find.finder": "find_in_audio",
    "lm.formats": "read_model write_model",
    "lm.mix": "mix",
    "lm.model": "Model",
    "lm.prune": "prune",
    "lm.score": "perplexity",
    "lm.train": "train",
    "lm.weights": "tune_weights",
    "pipeline.launch": "run",
    "speech.decoders": "load_decoder",
    "speech.lexicon": "read_lexicon write_lexicon",
    "speech.pronounce": "Pronouncer",
    "speech.wer": "word_error_rate",
    "text.sources": "normalize",
    "web.extraction": "extract_text",
}


def __getattr__(name: str) -> Any:
    for module, names in _MODULES.items():
        if name in names.split():
            return getattr(import_module(f"ngraft.{module}"), name)
    raise AttributeError(f"module 'ngraft' has no attribute {name!r}")
