"""Settings for finding, fetching and parsing pages."""

from dataclasses import dataclass
from typing import Literal

from ngraft.settings.fields import setting

HUB = "hf://"
NO_ENGINE = "none"


@dataclass(frozen=True)
class QuerySettings:
    method: Literal["terms", "document_count", "rare", "lines"] = setting(
        "auto",
        "`terms`: salient terms, [in rounds](../docs/search-engines.md#the-budget). "
        "`document_count`: n-grams by count and length. `rare`: n-grams seen once. `lines`: whole"
        " lines. `auto` is `terms` where a budget holds, unless you set `share` or "
        "`length_penalty`; else `document_count`. Keywords are always taken whole",
        enum=["auto", "terms", "document_count", "rare", "lines"],
    )
    order: int = setting(
        3, "Words per query, and the order of the model that scores pages", minimum=1, maximum=6
    )
    count: int = setting(1000, "Most queries to ask; 300 for `terms`", minimum=1, maximum=100000)
    share: float | None = setting(
        None,
        "A share of the candidates, 0 to 1, in place of the count",
        exclusiveMinimum=0,
        maximum=1,
    )
    length_penalty: int | Literal["auto"] = setting(
        "auto",
        "Shorter n-grams rank lower; in characters. `auto` is the seed's average n-gram",
        minimum=1,
        pattern="^auto$",
        description="a number or auto",
    )
    min_pages: int = setting(50, "Fewest pages to ask for per query", minimum=1, maximum=100000)
    max_pages: int = setting(
        50,
        "Most pages per query. Between the two, the document count decides",
        minimum=1,
        maximum=100000,
    )
    default_pages: int = setting(
        50, "Pages for a keyword or line, which has no document count", minimum=1, maximum=100000
    )

    @property
    def in_rounds(self) -> bool:
        return self.method == "terms"


@dataclass(frozen=True)
class EngineOptions:
    """The options that can be set for all engines, or for one."""

    url: str | None = setting(
        None, "The engine's endpoint", pattern="^https?://", description="an http or https URL"
    )
    pages: str | None = setting(
        None, "The file or folder for `local`, `corpus` or `zim`", is_path=True
    )
    urls: str | list[str] | None = setting(
        None, "`urls`: a list, or a file with one per line", is_path=True
    )
    backend: str | None = setting(None, "`serpapi`: `google` or `bing`. `ddgs`: its backend")
    country: str | None = setting(
        None,
        "Two-letter code",
        shown="by language",
        pattern="^[A-Za-z]{2}$",
        description="a two-letter code",
    )
    requests_per_minute: float | None = setting(
        None,
        "The most queries that an engine is asked in a minute",
        shown="by engine",
        exclusiveMinimum=0,
    )
    retries: int = setting(6, "After a refusal", minimum=0, maximum=20)
    retry_wait: float = setting(
        2, "Seconds before the first retry; it doubles. Retry-After wins", minimum=0
    )
    match: Literal["any", "all"] = setting(
        "any", "`local`: `all` requires every word of a query, as most engines do"
    )
    column: str = setting("text", "`corpus`: the column with the text", minLength=1)


@dataclass(frozen=True, kw_only=True)
class EngineSettings(EngineOptions):
    """One engine, with the options of the `search` section filled in."""

    engine: str
    budget: int | None  # engines that have one share it


@dataclass(frozen=True)
class SearchSettings(EngineOptions):
    engine: list[EngineSettings] = setting(
        [],
        "[One engine or several](../docs/search-engines.md); `none` takes your own files alone",
        shown="required",
        minItems=1,
    )
    budget: int | Literal["auto"] | None = setting(
        "auto",
        "Most pages to fetch or keep, or `none`. `auto` is 1,000 for online engines and `zim`, "
        "5,000 for `corpus`, and none for `local` and `urls`",
        minimum=1,
        pattern="^auto$",
        description="a number, auto or none",
    )
    consent: bool = setting(
        False,
        "Let [words of recordings](../docs/search-engines.md#what-leaves-the-machine) go to an "
        "online engine",
    )
    withhold: list[str] = setting([], "Words that no query may hold")

    @property
    def is_off(self) -> bool:
        return all(each.engine == NO_ENGINE for each in self.engine)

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
    contact: str | None = setting(None, "Your e-mail address or URL, sent in the User-Agent")
    timeout: float = setting(
        30, "Seconds per page, with retries and parsing", exclusiveMinimum=0, maximum=86400
    )
    delay: float | None = setting(
        None,
        "Seconds between requests to a host: 1, or 0.2 for Wikimedia's with a contact. A longer "
        "crawl delay wins",
        shown="by host",
        minimum=0,
        maximum=86400,
    )
    max_delay: float = setting(
        120, "Pages of a host that asks for a longer wait are dropped", minimum=0, maximum=86400
    )
    patience: float = setting(
        180,
        "Seconds to wait for a failing host that holds much of the queue, before the run stops",
        minimum=0,
        maximum=86400,
    )
    retries: int = setting(
        2, "Further attempts at a page, after a fault that may pass", minimum=0, maximum=20
    )
    connections: int = setting(32, "Hosts visited at once, per shard", minimum=1, maximum=200)
    max_bytes: int = setting(10000000, "Per page, after decompression", minimum=1)
    max_redirects: int = setting(
        5, "The most redirects to follow from one address", minimum=0, maximum=50
    )
    allow_private: bool = setting(
        False, "Let hits and redirects lead to private and loopback addresses"
    )
    allow_hosts: list[str] = setting([], "Only these hosts and their subdomains", shown="all")
    block_hosts: list[str] = setting([], "Never these hosts and their subdomains")


@dataclass(frozen=True)
class ExtractSettings:
    method: Literal["main", "tags"] = setting(
        "main", "The main text, or the elements in `extract.tags`"
    )
    tags: list[str] = setting(
        ["p", "span"],
        "The HTML elements that `method: tags` takes",
        minItems=1,
        items={
            "type": "string",
            "pattern": "^[a-z][a-z0-9-]*$",
            "description": "a lower-case tag name without brackets",
        },
    )
    documents: bool = setting(True, "Also read PDF, DOCX, subtitles and plain text")
    max_nesting: int = setting(2000, "Deepest HTML that is parsed", minimum=10)
