"""Graft a domain onto a speech recogniser's n-gram language model.

The names in `__all__` are the public API. They load on first use, so importing is quick.
"""

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ngraft.errors import NgraftError
    from ngraft.lm.io.formats import read_model, write_model
    from ngraft.lm.mix import mix
    from ngraft.lm.model import Model
    from ngraft.lm.prune import prune
    from ngraft.lm.score import perplexity
    from ngraft.lm.train import train
    from ngraft.lm.weights import tune_weights
    from ngraft.pipeline.launch import run
    from ngraft.report.results import read_results
    from ngraft.sources.extraction import extract_text
    from ngraft.speech.backends.whisper.ctranslate.fusing import fuse
    from ngraft.speech.backends.whisper.pytorch.logits_processor import WhisperFusion
    from ngraft.speech.lexicon.lexicon import write_lexicon
    from ngraft.speech.lexicon.pronounce import Pronouncer
    from ngraft.speech.lexicon.reader import read_lexicon
    from ngraft.speech.loading import load_decoder
    from ngraft.speech.metrics.wer import word_error_rate
    from ngraft.text.passages import normalize
    from ngraft.tools.align.aligner import align_audio
    from ngraft.tools.align.output import write_alignment
    from ngraft.tools.find.finder import find_in_audio

# ONNX Runtime and the hub's client read these when they are first imported.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")
os.environ.setdefault("HF_HUB_DISABLE_TELEMETRY", "1")

__version__ = "0.2.0"
__all__ = [
    "Model",
    "NgraftError",
    "Pronouncer",
    "WhisperFusion",
    "align_audio",
    "extract_text",
    "find_in_audio",
    "fuse",
    "load_decoder",
    "mix",
    "normalize",
    "perplexity",
    "prune",
    "read_lexicon",
    "read_model",
    "read_results",
    "run",
    "train",
    "tune_weights",
    "word_error_rate",
    "write_alignment",
    "write_lexicon",
    "write_model",
]
_MODULES = {
    "Model": "lm.model",
    "NgraftError": "errors",
    "Pronouncer": "speech.lexicon.pronounce",
    "WhisperFusion": "speech.backends.whisper.pytorch.logits_processor",
    "fuse": "speech.backends.whisper.ctranslate.fusing",
    "align_audio": "tools.align.aligner",
    "extract_text": "sources.extraction",
    "find_in_audio": "tools.find.finder",
    "load_decoder": "speech.loading",
    "mix": "lm.mix",
    "normalize": "text.passages",
    "perplexity": "lm.score",
    "prune": "lm.prune",
    "read_lexicon": "speech.lexicon.reader",
    "read_model": "lm.io.formats",
    "read_results": "report.results",
    "run": "pipeline.launch",
    "train": "lm.train",
    "tune_weights": "lm.weights",
    "word_error_rate": "speech.metrics.wer",
    "write_alignment": "tools.align.output",
    "write_lexicon": "speech.lexicon.lexicon",
    "write_model": "lm.io.formats",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'ngraft' has no attribute {name!r}")
    return getattr(import_module(f"ngraft.{_MODULES[name]}"), name)
