"""Decoders by name, such as `pocketsphinx` or `ctc:<model or folder>`."""

from dataclasses import dataclass
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.util.files import PathLike
from ngraft.util.paths import user_cache


@dataclass(frozen=True)
class DecoderSpec:
    decoder: str  # module:class, imported on use
    built_in: str | None = None  # the acoustic model that needs no naming
    needs_lexicon: bool = False
    is_seq2seq: bool = False  # gives written text by a model of its own, and no scores per frame
    is_neural: bool = True  # its model comes from the hub or a folder, and can use a GPU

    @property
    def module(self) -> str:
        return f"ngraft.speech.backends.{self.decoder.partition(':')[0]}"


DECODERS = {
    "pocketsphinx": DecoderSpec(
        "sphinx.decoder:SphinxDecoder", built_in="en-us", needs_lexicon=True, is_neural=False
    ),
    "ctc": DecoderSpec("ctc.decoder:CtcDecoder"),
    "whisper": DecoderSpec("whisper.decoder:WhisperDecoder", is_seq2seq=True),
}


@dataclass(frozen=True)
class Setup:
    """A decoder as the user chose it, before it has a language model."""

    kind: str
    acoustic: str | None  # None for the built-in one
    language: str
    cache: Path
    device: str

    @classmethod
    def of(
        cls, name: str, language: str = "en", cache: PathLike | None = None, device: str = "auto"
    ) -> "Setup":
        return cls(*parse_decoder(name), language, Path(cache or user_cache()), device)


def parse_decoder(name: str) -> tuple[str, str | None]:
    """The kind of decoder and its acoustic model."""
    kind, _, model = name.partition(":")
    if (listed := DECODERS.get(kind.lower())) and (model or listed.built_in):
        return kind.lower(), None if model.lower() in ("", listed.built_in) else model
    forms = [
        f"{k}[:<folder>]" if v.built_in else f"{k}:<model or folder>" for k, v in DECODERS.items()
    ]
    raise NgraftError(f"Unknown decoder {name!r}. Use {' or '.join(forms)}.")


def require_frame_scores(name: str) -> None:
    if DECODERS[parse_decoder(name)[0]].is_seq2seq:
        raise NgraftError(
            f"{name} has no scores per frame, which finding and aligning need. Use pocketsphinx "
            "or ctc:<model>."
        )


def model_files(
    model: PathLike | None, lexicon: PathLike | None
) -> tuple[PathLike | None, PathLike | None]:
    """A results folder stands for its adapted model and lexicon."""
    if not (model and Path(model).is_dir()):
        return model, lexicon
    own = Path(model, "adapted.dict")
    return Path(model, "adapted.arpa"), lexicon or (own if own.exists() else None)
