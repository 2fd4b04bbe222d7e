"""Decoders by name, such as `pocketsphinx` or `ctc:<model or folder>`, and what each can do."""

from dataclasses import dataclass
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.util.files import PathLike
from ngraft.util.hub_revision import PARAKEET, PINNED_REVISIONS
from ngraft.util.paths import user_cache

BACKENDS = "ngraft.speech.backends"
SPHINX = "pocketsphinx"
PARAKEET_LANGUAGES = (
    "en", "bg", "cs", "da", "de", "el", "es", "et", "fi", "fr", "hr", "hu", "it", "lt", "lv", "mt",
    "nl", "pl", "pt", "ro", "ru", "sk", "sl", "sv", "uk",
)  # fmt: skip


@dataclass(frozen=True)
class DecoderSpec:
    decoder: str  # module:class, imported on use
    alignment: str | None = None  # the same, if it has the scores per frame to find and align with
    built_in: str | None = None  # the acoustic model that needs no naming
    default_model: str | None = None  # the same, on the hub
    needs_lexicon: bool = False
    has_own_language_model: bool = False  # so it needs no n-gram model, and ours is fused into it
    detects_language: bool = False
    is_neural: bool = True  # its model comes from the hub or a folder, and can use a GPU
    needs_language: bool = True  # else it detects one that nobody has named
    has_compute_types: bool = False

    @property
    def has_own_model(self) -> bool:
        return bool(self.built_in or self.default_model)

    @property
    def modules(self) -> list[str]:
        named = filter(None, (self.decoder, self.alignment))
        return [f"{BACKENDS}.{each.partition(':')[0]}" for each in named]


DECODERS = {
    "parakeet": DecoderSpec(
        "parakeet.decoder:ParakeetDecoder",
        default_model=PARAKEET,
        needs_language=False,
        has_own_language_model=True,
        detects_language=True,
        has_compute_types=True,
    ),
    "pocketsphinx": DecoderSpec(
        "sphinx.decoder:SphinxDecoder",
        "sphinx.alignment:SphinxAlignment",
        built_in="en-us",
        needs_lexicon=True,
        is_neural=False,
    ),
    "ctc": DecoderSpec("ctc.decoder:CtcDecoder", "ctc.alignment:CtcAlignment"),
    "whisper": DecoderSpec(
        "whisper.pytorch.decoder:TorchWhisperDecoder",
        has_own_language_model=True,
        detects_language=True,
    ),
    "faster-whisper": DecoderSpec(
        "whisper.ctranslate.decoder:FasterWhisperDecoder",
        has_own_language_model=True,
        detects_language=True,
        has_compute_types=True,
    ),
}


@dataclass(frozen=True)
class Setup:
    """A decoder as the user chose it, before it has a language model."""

    kind: str
    acoustic: str | None  # None for the built-in one
    language: str
    cache: Path
    keeps_scores: bool  # whether a neural model's output for each piece goes into the cache
    device: str = "auto"
    revision: str | None = None  # on the hub; None for the newest
    compute_type: str | None = None  # None for the usual one of the device
    threads: int | None = None  # for a runtime that has its own; None for all cores

    @classmethod
    def of(cls, name: str, language: str = "en", cache: PathLike | None = None) -> "Setup":
        kind, acoustic = parse_decoder(name)
        folder = Path(cache or user_cache())
        revision = PINNED_REVISIONS.get(acoustic or "")
        return cls(kind, acoustic, language, folder, bool(cache), revision=revision)

    @property
    def spec(self) -> DecoderSpec:
        return DECODERS[self.kind]


def parse_decoder(name: str) -> tuple[str, str | None]:
    """Return the kind of decoder and its acoustic model."""
    kind, _, model = name.partition(":")
    if (listed := DECODERS.get(kind.lower())) and (model or listed.has_own_model):
        return kind.lower(), listed.default_model if model.lower() in (
            "",
            listed.built_in,
        ) else model
    forms = [
        f"{kind}[:<folder>]" if spec.has_own_model else f"{kind}:<model or folder>"
        for kind, spec in DECODERS.items()
    ]
    raise NgraftError(f"Unknown decoder {name!r}. Use {' or '.join(forms)}.")


def default_decoder(language: str) -> str:
    return "parakeet" if language in PARAKEET_LANGUAGES else "faster-whisper:large-v3-turbo"


def spec_of(name: str) -> DecoderSpec:
    return DECODERS[parse_decoder(name)[0]]


def require_frame_scores(name: str) -> None:
    if not spec_of(name).alignment:
        raise NgraftError(
            f"{name} has no scores per frame, which finding and aligning need. Use pocketsphinx "
            "or ctc:<model>."
        )
