"""The manifest of a model folder, and the names of its files."""

from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from ngraft.errors import NgraftError
from ngraft.settings.text import Wording
from ngraft.util.files import read_bytes
from ngraft.util.hashing import checksum, sampled_digest
from ngraft.util.paths import MAPPED_MODEL

FORMAT = 1
FOLDER = "model"  # in a results folder
MANIFEST = "manifest.json"
NGRAMS = MAPPED_MODEL
BASE = "base.ngrams"
COMPOUNDS = "compounds.txt"
LEXICON = "lexicon.dict.gz"
TERMS = "vocabulary.tsv"
GLOSSARY = "glossary.json"
CONTEXT = "context.txt"
MAX_MANIFEST_BYTES = 16 << 20
COPY_AGAIN = "Copy the model folder again, or run again."


@dataclass(frozen=True)
class SecondPassWeights:
    """On the natural log probabilities of the two models, and per word."""

    ngram: float
    neural: float
    bonus: float


@dataclass(frozen=True)
class Tuned:
    """The weights that a run tuned or was given. The decoder's defaults stand in for the others."""

    language_weight: float | None = None
    word_penalty: float | None = None
    second_pass: SecondPassWeights | None = None


@dataclass(frozen=True)
class Pretrained:
    """Somebody else's model: a name and a commit on the hub, or a folder's name and digest."""

    name: str
    revision: str | None = None
    digest: str | None = None

    def is_at(self, source: str) -> bool:
        """Whether a name or a folder that the user gave is this model."""
        if self.digest:
            return Path(source).is_dir() and sampled_digest(source) == self.digest
        return source == self.name


@dataclass(frozen=True)
class RunDecoder:
    kind: str
    acoustic: Pretrained | None  # None for the built-in one
    compute_type: str | None = None

    @property
    def name(self) -> str:
        return f"{self.kind}:{self.acoustic.name}" if self.acoustic else self.kind


@dataclass(frozen=True)
class DevPerplexity:
    """How predictable the run's dev text is."""

    base: float
    adapted: float


@dataclass(frozen=True, kw_only=True)
class Manifest:
    format: int = FORMAT
    name: str  # of the run
    language: str
    decoder: RunDecoder
    weights: dict[str, Tuned]  # by the decoder's name
    rescorer: Pretrained | None = None
    dev_perplexity: DevPerplexity | None = None
    replace: dict[str, str] = field(default_factory=dict)  # as `normalize` in the config
    words: dict[str, object] = field(default_factory=dict)
    terms_as_made: str | None = None  # only tells which copy of the terms has been edited
    checksums: dict[str, str | None]  # of all files but the terms

    @property
    def wording(self) -> Wording:
        return Wording(self.language, self.replace, self.words)


@dataclass(frozen=True)
class _Version:
    format: int


def check_file(path: Path, expected: str | None) -> None:
    if (found := checksum(path)) != expected:
        problem = "damaged or changed" if found else "missing"
        raise NgraftError(f"{path}: it is {problem}. {COPY_AGAIN}")


def read_manifest(folder: Path) -> Manifest:
    """Read a folder's manifest, and check its files against it."""
    path = folder / MANIFEST
    if not path.is_file():
        raise NgraftError(f"{path}: it is missing. {COPY_AGAIN}")
    text = read_bytes(path, MAX_MANIFEST_BYTES).removeprefix(b"\xef\xbb\xbf")
    try:
        if (version := msgspec.json.decode(text, type=_Version).format) > FORMAT:
            raise NgraftError(
                f"{folder}: a newer ngraft made it (format {version}; this one reads {FORMAT}). "
                "Upgrade ngraft."
            )
        manifest = msgspec.json.decode(text, type=Manifest)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise NgraftError(f"{path}: it is damaged ({error}). {COPY_AGAIN}") from None
    for name, expected in manifest.checksums.items():
        if name != Path(name).name:
            raise NgraftError(f"{folder / name}: it is missing. {COPY_AGAIN}")
        check_file(folder / name, expected)
    return manifest
