"""The interface of a search engine."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ngraft.settings.sources import EngineSettings
from ngraft.sources.page import Page
from ngraft.sources.queries import Query


class Refused(Exception):
    """The service did not answer this time. It may later."""

    def __init__(self, reason: str, retry_after: float | None = None) -> None:
        super().__init__(reason)
        self.retry_after = retry_after


class Rejected(Exception):
    """The service will never answer this query."""


@dataclass(frozen=True)
class SearchContext:
    """The language, contact address and folders that all engines of a run share."""

    language: str
    contact: str | None
    cache: Path
    scanned: tuple[Path, ...] = ()  # the pages that the scans of corpora kept


class Engine:
    """A source of pages. It either answers queries or has a fixed list."""

    paid = False

    def __init__(self, settings: EngineSettings, searcher: SearchContext) -> None:
        self.settings = settings
        self.searcher = searcher
        self.name = settings.engine

    def search(self, query: str, count: int) -> list[Page]:
        """Up to `count` pages, best first. May raise Refused or Rejected."""
        raise NotImplementedError

    def listed(self) -> list[Page] | None:
        """Pages that do not depend on any query, best first; None for an engine that searches."""
        return None

    def requests_needed(self, queries: Sequence[Query]) -> int:
        """The most requests that these queries can still take, retries aside."""
        return 0
