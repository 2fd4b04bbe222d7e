"""Settings for decoding and evaluating."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class DecoderSettings:
    decoder: str
    language_weight: float | None
    word_penalty: float | None
    allow_commands: bool


@dataclass(frozen=True)
class EvaluateSettings(DecoderSettings):
    text: list[str]
    audio: list[str]
    dev_audio: list[str]
    keywords: str | None
    word_times: list[str]
    equivalents: bool
    rescore: str | None

    @property
    def rescore_folder(self) -> str | None:
        return self.rescore if self.rescore and Path(self.rescore).is_dir() else None

    @property
    def decoding(self) -> DecoderSettings:
        weights = self.language_weight, self.word_penalty
        return DecoderSettings(self.decoder, *weights, self.allow_commands)

    @property
    def acoustic_folder(self) -> str | None:
        folder = self.decoder.partition(":")[2]
        return folder if folder and Path(folder).is_dir() else None
