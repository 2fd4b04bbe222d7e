"""The settings of a run, as frozen records. The schema holds their defaults and limits."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from ngraft.settings.corpus import FilterSettings
from ngraft.settings.models import G2pSettings, MixSettings, PruneSettings, TrainSettings
from ngraft.settings.sources import ExtractSettings, FetchSettings, QuerySettings, SearchSettings
from ngraft.settings.speech import EvaluateSettings
from ngraft.settings.text import NormalizeSettings, ReadingSettings, Wording


@dataclass(frozen=True)
class Config:
    name: str
    language: str
    seed: list[str]
    seed_kind: Literal["auto", "prose", "transcripts", "keywords"]
    base_model: str | None
    dev: list[str]
    lexicon: str | None
    recipe: str
    output: str
    cache: str
    shards: int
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
    export: list[str]
    tokenizer: str | None

    @property
    def lacks_base(self) -> bool:
        return self.base_model is None

    @property
    def tokenizer_file(self) -> str | None:
        return self.tokenizer if self.tokenizer and Path(self.tokenizer).exists() else None

    @property
    def wording(self) -> Wording:
        return Wording(self.language, self.normalize.replace, self.normalize.words)


@dataclass(frozen=True)
class Point:
    """One point of a sweep. A run without a sweep has one, with no changes."""

    changes: dict[str, Any]  # by dotted name
    config: Config
