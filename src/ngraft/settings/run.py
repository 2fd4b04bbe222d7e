"""The config of a run: its top-level settings and its sections."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from ngraft.settings.corpus import FilterSettings
from ngraft.settings.fields import REQUIRED, Setting, setting
from ngraft.settings.models import G2pSettings, MixSettings, PruneSettings, TrainSettings
from ngraft.settings.sources import ExtractSettings, FetchSettings, QuerySettings, SearchSettings
from ngraft.settings.speech import EvaluateSettings, ExportSettings
from ngraft.settings.text import NormalizeSettings, ReadingSettings, TextFormat, Wording

MAX_NAME_BYTES = 200  # file systems take 255, and some files add to the name
SWEEP = Setting(
    {},
    "[A grid or a list of points](../docs/workflow.md#sweeps)",
    keywords={"type": ["object", "array"], "items": {"type": "object"}},
)


@dataclass(frozen=True, kw_only=True)
class Config:
    """The settings of one point of a run. `sweep` has been expanded, and so is not among them."""

    name: str = setting(
        REQUIRED,
        "Results go to `results/<name>/`",
        pattern="^(?![ .+-])(?:[\\w .+-]|[\\u0300-\\u1fff]){1,100}$",
        description="letters, digits, spaces and . _ + -",
    )
    language: str = setting(REQUIRED, "ISO 639-1 code")
    seed: list[str] = setting(
        REQUIRED,
        "Files or folders of [domain text](../docs/inputs.md), or of "
        "[recordings](../docs/guide.md#with-recordings-and-no-text)",
        is_path=True,
        minItems=1,
    )
    seed_kind: Literal["auto", "prose", "transcripts", "keywords"] = setting(
        "auto", "Or `prose`, `transcripts`, `keywords`"
    )
    terms: str | None = setting(
        None,
        "[A glossary](../docs/glossary.md) of names and terms. It is never searched for",
        is_path=True,
    )
    base_model: str | None = setting(
        REQUIRED,
        "ARPA (plain, .gz, .xz, .bz2), a Sphinx binary, another results folder, "
        "`pocketsphinx:en-us`, or `none`: the less relevant half of the pages then stands in",
        is_path=True,
    )
    dev: list[str] = setting([], "Text that tunes the mixture", shown="held out", is_path=True)
    lexicon: str | None = setting(
        "auto",
        "[A lexicon](../docs/inputs.md#lexicons). `auto` is PocketSphinx's for English, else none",
        is_path=True,
    )
    recipe: Literal["default", "thesis"] = setting(
        "default", "Or `thesis`. A recipe is only a set of defaults"
    )
    output: str = setting(
        "results",
        "Folder for results and stages",
        pattern="^[^{}]+$",
        description="a path without braces",
    )
    cache: str = setting(
        "cache",
        "Folder for pages, search replies, indexes and converted models. Runs can share it",
        minLength=1,
    )
    shards: int | Literal["auto"] = setting(
        "auto",
        "Jobs per page stage and per decoding. `auto` is 4, but a search in rounds of up to 1,000 "
        "pages gets 1 for its page stages",
        minimum=1,
        maximum=1000,
        pattern="^auto$",
        description="a number or auto",
    )
    normalize: NormalizeSettings
    reading: ReadingSettings
    queries: QuerySettings
    search: SearchSettings
    fetch: FetchSettings
    extract: ExtractSettings
    filter: FilterSettings
    train: TrainSettings
    mix: MixSettings
    prune: PruneSettings
    g2p: G2pSettings
    evaluate: EvaluateSettings
    arpa: Literal["whole", "decoder"] = setting(
        "whole",
        "What `adapted.arpa` holds. `decoder` is the pruned model that Parakeet or Whisper uses, "
        "which is smaller and quicker to write. With `export`, it is always whole",
    )
    export: list[str] = setting(
        [],
        "[Any of](../docs/export.md) `terms`, `nemo`, `kaldi`, `vosk`, `pyctcdecode`, "
        "`pocketsphinx`",
    )
    tokenizer: str | None = setting(
        None,
        "For `nemo`: a `.nemo` file, a SentencePiece `.model`, a `tokenizer.json` or a name on "
        "the hub",
    )

    @property
    def lacks_base(self) -> bool:
        return self.base_model is None

    @property
    def terms_format(self) -> TextFormat:
        """The glossary's own entry in `reading`. A column for all files is that of running text."""
        own = self.reading.of(Path(self.terms or ""))
        return TextFormat(encoding=own.encoding) if own is self.reading else own

    @property
    def tokenizer_file(self) -> str | None:
        return self.tokenizer if self.tokenizer and Path(self.tokenizer).exists() else None

    @property
    def exporting(self) -> ExportSettings:
        return ExportSettings(self.export, self.tokenizer, self.lexicon, self.wording)

    @property
    def wording(self) -> Wording:
        return Wording(self.language, self.normalize.replace, self.normalize.words)


@dataclass(frozen=True)
class Point:
    """One point of a sweep. A run without a sweep has one, with no changes."""

    changes: dict[str, Any]  # by dotted name
    config: Config
    is_unchanged: bool = False  # its values are those that the config has without the sweep
