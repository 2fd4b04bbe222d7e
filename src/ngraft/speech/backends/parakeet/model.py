"""Parakeet's three networks in ONNX Runtime."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import onnxruntime

from ngraft.speech.backends.hub import computed_once, on_device
from ngraft.speech.backends.parakeet.checkpoint import ParakeetConfig
from ngraft.speech.backends.parakeet.conversion import converted
from ngraft.speech.backends.parakeet.features import LogMel
from ngraft.speech.backends.parakeet.vocabulary import Subwords
from ngraft.speech.decoding.registry import Setup
from ngraft.util.arrays import Array
from ngraft.util.files import read_record
from ngraft.util.threads import usual_threads

PROVIDERS = {"cpu": "CPUExecutionProvider", "cuda": "CUDAExecutionProvider"}
ERRORS_ONLY = 3


def _session(path: Path, threads: int = 1, device: str = "cpu") -> Any:
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = threads
    options.log_severity_level = ERRORS_ONLY
    options.enable_mem_pattern = False  # segments differ in length, and each would keep a pattern
    options.add_session_config_entry("session.force_spinning_stop", "1")
    return onnxruntime.InferenceSession(str(path), options, [PROVIDERS[device]])


def _open_encoder(setup: Setup, device: str) -> tuple[Path, Any]:
    is_quantised = device == "cpu" and setup.compute_type != "float32"
    folder = converted(setup.acoustic or "", setup.revision, is_quantised)
    if device == "cpu":
        return folder, _session(folder / "encoder.onnx", setup.threads or usual_threads())
    try:
        session = _session(folder / "encoder.onnx", device=device)
        session.run(None, {"features": np.zeros((99, session.get_inputs()[0].shape[1]), "f")})
    except Exception as error:  # ONNX Runtime's errors have no common class
        raise RuntimeError(error) from error
    if PROVIDERS[device] not in session.get_providers():  # it falls back without raising
        raise RuntimeError("ONNX Runtime cannot load CUDA's libraries")
    return folder, session


class ParakeetModel:
    """A `Transducer` with its encoder. The search's small steps always run on the CPU."""

    def __init__(self, setup: Setup) -> None:
        has_gpu = PROVIDERS["cuda"] in onnxruntime.get_available_providers()
        folder, self._encoder = on_device(setup.device, has_gpu, partial(_open_encoder, setup))
        self._predictor = _session(folder / "predictor.onnx")
        self._joint = _session(folder / "joint.onnx")
        self.config = read_record(folder / "config.json", ParakeetConfig)
        self.subwords = Subwords(folder / "tokenizer.json", self.config.vocab_size)
        self.features = LogMel(self.config)
        self.blank = self.config.blank_token_id
        self.durations: Sequence[int] = self.config.durations
        self.state_size = 2 * self.config.num_decoder_layers * self.config.decoder_hidden_size
        kept = setup.cache / "acoustic" / "parakeet" / folder.parent.name / folder.name
        self._kept = kept if setup.keeps_scores else None

    def _encode(self, samples: Array) -> Array:
        frames: Array = self._encoder.run(None, {"features": self.features(samples)})[0]
        return frames

    def encode(self, samples: Array) -> Array:
        """Return a row per frame. It is rounded to half precision, whether it is cached or not."""
        if self._kept:
            return computed_once(self._kept, samples, self._encode, keep=True).astype(np.float32)
        return self._encode(samples).astype(np.float16).astype(np.float32)

    def predict(self, tokens: Array, states: Array) -> tuple[Array, Array]:
        predictions, after = self._predictor.run(None, {"tokens": tokens, "states": states})
        return predictions, after

    def joint(self, sums: Array) -> tuple[Array, Array]:
        tokens, durations = self._joint.run(None, {"sums": sums})
        return tokens, durations
