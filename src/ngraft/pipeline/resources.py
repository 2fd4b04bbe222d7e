"""The memory, time and GPUs that jobs ask for. Memory and time grow with each attempt."""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ngraft.pipeline.job import Job
from ngraft.settings.speech import DecoderSettings
from ngraft.speech.decoding.registry import DECODERS, parse_decoder
from ngraft.util.files import files_below

Request = Callable[..., int | None]
NVIDIA_DRIVER = "/dev/nvidiactl"
# Megabytes of float32 weights, by a word in the model's name. The first that matches counts.
WEIGHTS_BY_NAME = {
    "parakeet": 700,  # in 8 bits
    "turbo": 3300, "large": 6200, "medium": 3100, "small": 1000, "base": 400, "tiny": 200,
}  # fmt: skip
UNKNOWN_WEIGHTS = 3000
PARAMETERS_IN_NAME = re.compile(r"(?<![a-z\d.])(\d+(?:\.\d+)?)([mb])\b")
WEIGHT_SUFFIXES = (".safetensors", ".bin")
RUNTIME_MEGABYTES = 1500
LOADING_FACTOR = 1.5  # the stored weights stand beside the converted ones for a while


def _megabytes(paths: Iterable[Path]) -> float:
    files = (file for path in paths for file in files_below(path) or [path])
    return sum(file.stat().st_size for file in files if file.is_file()) / 1e6


def weights_megabytes(model: str) -> float:
    """Estimate the size of a neural model in float32, from its folder or else from its name."""
    if Path(model).is_dir():
        stored = _megabytes(file for file in files_below(model) if file.suffix in WEIGHT_SUFFIXES)
        return 2 * stored  # they may be stored in half precision
    name = model.rpartition("/")[2].lower()
    if size := PARAMETERS_IN_NAME.search(name):
        return 4 * float(size[1]) * (1000 if size[2] == "b" else 1)
    return next((size for word, size in WEIGHTS_BY_NAME.items() if word in name), UNKNOWN_WEIGHTS)


def _decoder_settings(job: Job) -> DecoderSettings:
    settings = job.arguments["settings"]
    assert isinstance(settings, DecoderSettings)
    return settings


def _neural_models(job: Job) -> list[str]:
    kind, acoustic = parse_decoder(_decoder_settings(job).decoder)
    models = [acoustic if DECODERS[kind].is_neural else None, job.arguments.get("neural")]
    return [model for model in models if isinstance(model, str)]


def _input_megabytes(job: Job) -> float:
    """Return the size of the inputs so far. Snakemake asks again once they all exist."""
    return _megabytes(file.path for file in job.input_files)


@dataclass(frozen=True)
class Resources:
    """Makes the functions that rules give under `resources:`."""

    job_of: Callable[[Any], Job]
    is_local: Callable[[], bool]

    def memory(self, least: int, per_mb: float = 0) -> Request:
        def megabytes(wildcards: Any, attempt: int) -> int:
            growing = per_mb * _input_megabytes(self.job_of(wildcards)) if per_mb else 0
            return int(attempt * (least + growing))

        return megabytes

    def minutes(self, first: int) -> Request:
        return lambda wildcards, attempt: attempt * first

    def decoder_memory(self, wildcards: Any, attempt: int) -> int:
        job = self.job_of(wildcards)
        weights = sum(map(weights_megabytes, _neural_models(job)))
        language_models = _megabytes(file.path for file in job.input_files if file.receipt)
        return int(attempt * (RUNTIME_MEGABYTES + LOADING_FACTOR * weights + 6 * language_models))

    def decoder_gpus(self, wildcards: Any) -> int | None:
        """Ask for a GPU if the job has a neural model, and was told to use one or will find one."""
        job = self.job_of(wildcards)
        device = _decoder_settings(job).device
        # A login node's driver says nothing of the nodes that run the jobs.
        finds_one = device == "auto" and os.path.exists(NVIDIA_DRIVER) and self.is_local()
        uses_gpu = device == "cuda" or finds_one
        return 1 if uses_gpu and _neural_models(job) else None
