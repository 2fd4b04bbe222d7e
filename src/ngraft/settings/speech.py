"""Settings for decoding and evaluating."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from ngraft.settings.fields import setting
from ngraft.settings.text import Wording

Device = Literal["auto", "cpu", "cuda"]


@dataclass(frozen=True)
class DecoderSettings:
    decoder: str = setting(
        "pocketsphinx",
        "Or `parakeet`, or `parakeet:`, `pocketsphinx:`, `faster-whisper:`, `whisper:` or `ctc:` "
        "with a model or folder. It also transcribes a seed's recordings",
    )
    language_weight: float | None = setting(
        None, "If set, it is not tuned", shown="the decoder's", exclusiveMinimum=0
    )
    word_penalty: float | None = setting(None, "If set, it is not tuned", shown="the decoder's")
    allow_commands: bool = setting(False, "Run the shell commands in a `wav.scp`")
    device: Device = setting(
        "auto",
        "Where neural models run: `cpu`, or `cuda`, with which "
        "[cluster jobs](../docs/workflow.md#on-a-cluster) ask for a GPU. `auto` takes a GPU if the "
        "job has one",
    )
    compute_type: str | None = setting(
        None, "For faster-whisper, such as `float16`", shown="`int8`; on a GPU, its quickest"
    )


@dataclass(frozen=True)
class EvaluateSettings(DecoderSettings):
    text: list[str] = setting([], "Test texts", is_path=True)
    audio: list[str] = setting([], "Test [audio sets](../docs/inputs.md#audio)", is_path=True)
    dev_audio: list[str] = setting(
        [], "Audio that tunes the decoder's weights, and picks a sweep's best point", is_path=True
    )
    keywords: str | None = setting(
        None,
        "A keyword list to [look for in the test audio](../docs/find.md#in-the-pipeline)",
        is_path=True,
    )
    word_times: list[str] = setting(
        [], "CTM files with the test audio's word times, for term-weighted value", is_path=True
    )
    equivalents: bool = setting(
        True, "[Any accepted reading](../docs/scoring.md) of a number or abbreviation is right"
    )
    rescore: str | None = setting(
        None, "A causal Hugging Face model for [a second pass](../docs/decoders.md#a-second-pass)"
    )

    @property
    def rescore_folder(self) -> str | None:
        return self.rescore if self.rescore and Path(self.rescore).is_dir() else None

    @property
    def decoding(self) -> DecoderSettings:
        return DecoderSettings(
            self.decoder,
            self.language_weight,
            self.word_penalty,
            self.allow_commands,
            self.device,
            self.compute_type,
        )

    @property
    def acoustic_folder(self) -> str | None:
        folder = self.decoder.partition(":")[2]
        return folder if folder and Path(folder).is_dir() else None


@dataclass(frozen=True)
class ExportSettings:
    """The parts of a config that the export targets use."""

    targets: list[str]
    tokenizer: str | None
    lexicon: str | None
    wording: Wording
