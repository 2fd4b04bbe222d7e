"""Settings for finding, fetching and parsing pages."""

from dataclasses import dataclass
from typing import Literal

HUB = "hf://"


@dataclass(frozen=True)
class QuerySettings:
    method: Literal["terms", "document_count", "rare", "lines"]
    order: int
    count: int
    share: float | None
    length_penalty: int | Literal["auto"]
    min_pages: int
    max_pages: int
    default_pages: int

    @property
    def in_rounds(self) -> bool:
        return self.method == "terms"


@dataclass(frozen=True)
class EngineOptions:
    """What can be set for all engines, or for one."""

    url: str | None
    pages: str | None
    urls: str | list[str] | None
    backend: str | None
    country: str | None
    requests_per_minute: float | None
    retries: int
    retry_wait: float
    match: Literal["any", "all"]
    column: str


@dataclass(frozen=True)
class EngineSettings(EngineOptions):
    engine: str
    budget: int | None  # engines that have one share it


@dataclass(frozen=True)
class SearchSettings(EngineOptions):
    engine: list[EngineSettings]
    budget: int | Literal["auto"] | None
    consent: bool
    withhold: list[str]

    @property
    def local_pages(self) -> list[str]:
        return [e.pages for e in self.engine if e.pages and e.engine == "local"]

    @property
    def archives(self) -> list[str]:
        return [e.pages for e in self.engine if e.pages and e.engine == "zim"]

    @property
    def corpora(self) -> list[EngineSettings]:
        return [engine for engine in self.engine if engine.engine == "corpus"]

    @property
    def corpus_files(self) -> list[str]:
        return [e.pages for e in self.corpora if e.pages and not e.pages.startswith(HUB)]

    @property
    def url_files(self) -> list[str]:
        return [engine.urls for engine in self.engine if isinstance(engine.urls, str)]


@dataclass(frozen=True)
class FetchSettings:
    contact: str | None
    timeout: float
    delay: float | None  # None: by the host
    max_delay: float
    patience: float
    retries: int
    connections: int
    max_bytes: int
    max_redirects: int
    allow_private: bool
    allow_hosts: list[str]
    block_hosts: list[str]


@dataclass(frozen=True)
class ExtractSettings:
    method: Literal["main", "tags"]
    tags: list[str]
    documents: bool
    max_nesting: int
