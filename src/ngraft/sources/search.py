"""Asking the engines for every query."""

import logging
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from ngraft.errors import NgraftError
from ngraft.sources.engines.base import Engine, Refused, Rejected
from ngraft.sources.page import LIST_LABELS, Page
from ngraft.sources.queries import Query
from ngraft.util.progress import progress

log = logging.getLogger(__name__)
MAX_REFUSALS_IN_A_ROW = 3
MAX_REJECTIONS = 10


@dataclass
class SearchResults:
    """The pages that a search has found, and the URLs that each query gave."""

    budget: int | None = None
    pages: dict[str, Page] = field(default_factory=dict)  # by URL, in order of first sight
    urls: dict[str, list[str]] = field(default_factory=dict)  # per query, best first
    spent: int = 0

    @classmethod
    def within_budget_of(cls, engines: Sequence[Engine]) -> "SearchResults":
        return cls(max((engine.settings.budget or 0 for engine in engines), default=0) or None)

    def add(self, query: str, pages: Iterable[Page], counted: bool = True) -> None:
        """Record a query's hits. If they are `counted`, those past the budget are left out."""
        urls = self.urls.setdefault(query, [])
        listed = set(urls)
        for page in pages:
            if page.url not in self.pages:
                if counted and self.budget and self.spent >= self.budget:
                    continue
                if counted and not page.dropped:
                    self.spent += 1
            self.pages.setdefault(page.url, page).trusted |= page.trusted
            if page.url not in listed:
                listed.add(page.url)
                urls.append(page.url)


class EngineSession:
    """Asks one engine, and stops the run where its failures would spoil the result."""

    def __init__(self, engine: Engine) -> None:
        self.engine = engine
        self.counted = bool(engine.settings.budget)
        self._refusals: list[Refused] = []
        self._rejections: list[Rejected] = []
        self._in_a_row = self._answers = 0

    def ask(self, query: Query) -> list[Page] | None:
        """The query's hits, or None if the engine refused or rejected it."""
        try:
            pages = self.engine.search(query.text, query.pages)
        except Rejected as rejection:
            self._rejections.append(rejection)
            if len(self._rejections) >= MAX_REJECTIONS and not self._answers:
                self.finish()
        except Refused as refusal:
            self._refusals.append(refusal)
            self._in_a_row += 1
            if self._in_a_row == MAX_REFUSALS_IN_A_ROW:
                self.finish()
        else:
            self._in_a_row = 0
            self._answers += 1
            return pages
        return None

    def require_answers(self) -> None:
        """Raise an error if the engine has refused any query."""
        if self._refusals:
            raise NgraftError(
                f"{self.engine.name} did not answer {len(self._refusals)} queries "
                f"({self._refusals[-1]}). Check the network and search.url, or wait; then run "
                "again. Answered queries are not repeated."
            )

    def finish(self) -> None:
        """Raise an error if any query was refused or all were rejected; warn if some were."""
        self.require_answers()
        name = self.engine.name
        rejections = self._rejections
        if rejections and not self._answers:
            raise NgraftError(
                f"{name} rejects every query ({rejections[-1]}). Check the language and the "
                "settings under `search`."
            )
        if rejections:
            log.warning(f"{name} rejected {len(rejections)} queries ({rejections[0]}).")


def take_lists(engines: Sequence[Engine], results: SearchResults) -> list[EngineSession]:
    """Add the pages that need no query; return the engines that are left to ask."""
    sessions = []
    for engine in engines:
        if (listed := engine.listed()) is None:
            sessions.append(EngineSession(engine))
            continue
        label = LIST_LABELS[engine.name]
        results.add(label, listed, bool(engine.settings.budget))
        left = len({page.url for page in listed}) - len(results.urls[label])
        if engine.name == "urls" and left:
            log.warning(f"{left:,} of the listed URLs are past search.budget, and are left out.")
    return sessions


def search(engines: Sequence[Engine], queries: Sequence[Query]) -> SearchResults:
    """Ask every engine every query, and gather the hits.

    A budget goes to every query's first hit, then to every query's second, and so on.
    """
    results = SearchResults.within_budget_of(engines)
    answers: list[tuple[str, list[Page], bool]] = []
    for session in take_lists(engines, results):
        for query in progress(queries, f"queries to {session.engine.name}", len(queries)):
            if (pages := session.ask(query)) is not None:
                answers.append((query.text, pages, session.counted))
        session.finish()
    longest = max((len(pages) for _, pages, _ in answers), default=0)
    step = 1 if results.budget else longest + 1
    for rank in range(0, longest + 1, step):
        for text, pages, counted in answers:
            results.add(text, pages[rank : rank + step], counted)
    return results
