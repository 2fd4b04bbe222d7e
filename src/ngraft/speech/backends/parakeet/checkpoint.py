"""A checkpoint in the layout of `transformers`, on disk or on the hub."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import msgspec
import numpy as np

from ngraft.errors import NgraftError
from ngraft.speech.backends.hub import cause_of
from ngraft.util.arrays import Array
from ngraft.util.files import read_bytes
from ngraft.util.hub_revision import downloaded
from ngraft.util.notes import note

FILES = ["config.json", "processor_config.json", "tokenizer.json", "*.safetensors"]
MAX_CONFIG_BYTES = 1 << 20


@dataclass(frozen=True)
class EncoderConfig:
    hidden_size: int
    num_hidden_layers: int
    num_attention_heads: int
    num_mel_bins: int
    subsampling_factor: int
    subsampling_conv_stride: int = 2
    scale_input: bool = True


@dataclass(frozen=True)
class FeatureConfig:
    sampling_rate: int = 16000
    hop_length: int = 160
    win_length: int = 400
    n_fft: int = 512
    preemphasis: float = 0.97


@dataclass(frozen=True)
class ParakeetConfig:
    encoder_config: EncoderConfig
    blank_token_id: int
    vocab_size: int  # with the blank
    durations: list[int]
    decoder_hidden_size: int
    num_decoder_layers: int
    feature_extractor: FeatureConfig = field(default_factory=FeatureConfig)

    @property
    def frame_seconds(self) -> float:
        features = self.feature_extractor
        return self.encoder_config.subsampling_factor * features.hop_length / features.sampling_rate


def _download(name: str, revision: str | None) -> Path:
    import huggingface_hub as hub

    found = [downloaded(name, file.replace("*", "model"), revision) for file in FILES]
    if found[0] and all(found):
        return found[0]
    try:
        url = hub.hf_hub_url(name, "model.safetensors", revision=revision)
        size = hub.get_hf_file_metadata(url).size or 0
        note(f"Downloading {name} from Hugging Face: {size / 1e9:.1f} GB, once.")
        return Path(hub.snapshot_download(name, revision=revision, allow_patterns=FILES))
    except Exception as error:  # each version of the hub's client raises its own
        raise NgraftError(
            f"{name}: it cannot be downloaded ({cause_of(error)}). Check the name and the network, "
            "or give a copy as parakeet:<folder>."
        ) from error


class Checkpoint:
    def __init__(self, name: str, revision: str | None) -> None:
        self.name = name
        self.folder = Path(name) if Path(name).is_dir() else _download(name, revision)

    def _refusal(self, cause: object) -> NgraftError:
        return NgraftError(
            f"{self.name}: this is no whole Parakeet TDT checkpoint ({cause}). Give one in the "
            "layout of transformers, with config.json, tokenizer.json and model.safetensors."
        )

    @cached_property
    def config(self) -> ParakeetConfig:
        optional = self.folder.glob("processor_config.json")
        try:
            merged: dict[str, object] = {}
            for file in [*optional, self.folder / "config.json"]:
                merged |= msgspec.json.decode(read_bytes(file, MAX_CONFIG_BYTES), type=dict)
            if (kind := merged.get("model_type")) != "parakeet_tdt":
                raise self._refusal(f"its model_type is {kind}")
            if not (self.folder / "tokenizer.json").is_file():
                raise self._refusal("it has no tokenizer.json")
            return msgspec.convert(merged, ParakeetConfig)
        except msgspec.MsgspecError as error:
            raise self._refusal(error) from None

    @cached_property
    def _files(self) -> dict[str, Path]:
        from safetensors import SafetensorError, safe_open

        try:
            files = sorted(self.folder.glob("*.safetensors"))
            return {name: file for file in files for name in safe_open(file, "np").offset_keys()}
        except SafetensorError as error:
            raise self._refusal(error) from None

    def __contains__(self, name: str) -> bool:
        return name in self._files

    def __getitem__(self, name: str) -> Array:
        """Read one tensor. The file is closed again, so that its pages leave the memory."""
        from safetensors import safe_open

        if name not in self:
            raise self._refusal(f"it lacks {name}")
        with safe_open(self._files[name], "np") as file:
            return np.asarray(file.get_tensor(name), np.float32)
