"""Search engines by name."""

import logging
from dataclasses import dataclass
from pathlib import Path
from pkgutil import resolve_name

from ngraft.settings.sources import NO_ENGINE, EngineSettings
from ngraft.sources.engines.base import Engine, SearchContext
from ngraft.sources.http.contact import is_example

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class EngineSpec:
    engine: str  # module:class, imported on use, since each has libraries of its own
    needs: str | None = None  # the setting under `search` that it cannot do without
    budget: int | None = 1000  # pages, unless the config names a number
    online: bool = True  # queries leave the machine
    searched: bool = True  # it takes queries at all

    @property
    def module(self) -> str:
        return f"{__name__}.{self.engine.partition(':')[0]}"


ENGINES = {
    "wikipedia": EngineSpec("wikipedia:Wikipedia"),
    "searxng": EngineSpec("searxng:Searxng", needs="url"),
    "brave": EngineSpec("brave:Brave"),
    "serpapi": EngineSpec("serpapi:SerpApi"),
    "ddgs": EngineSpec("ddgs:Ddgs"),
    "urls": EngineSpec("urls:UrlList", needs="urls", budget=None, online=False, searched=False),
    "local": EngineSpec("local:Local", needs="pages", budget=None, online=False),
    "zim": EngineSpec("zim:Zim", needs="pages", online=False),
    "corpus": EngineSpec("corpus:Corpus", needs="pages", budget=5000, online=False, searched=False),
    NO_ENGINE: EngineSpec("base:Engine", budget=None, online=False, searched=False),
}


def make_engine(settings: EngineSettings, searcher: SearchContext) -> Engine:
    kind: type[Engine] = resolve_name(f"{__name__}.{ENGINES[settings.engine].engine}")
    return kind(settings, searcher)


def engines_of(
    settings: list[EngineSettings],
    language: str,
    contact: str | None,
    cache: str,
    scanned: list[Path] | None = None,
) -> list[Engine]:
    if is_example(contact):
        log.warning(
            f"fetch.contact, {contact}, is only an example's address. It is not sent, and the run "
            "goes at the pace of one with no contact. Give your own."
        )
    searcher = SearchContext(language, contact, Path(cache), tuple(scanned or ()))
    return [make_engine(engine, searcher) for engine in settings if engine.engine != NO_ENGINE]
