"""Spending a budget of pages in rounds: the best pages so far give the next queries and links."""

import logging
import math
import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol

from ngraft.settings.sources import QuerySettings
from ngraft.sources.engines.base import Engine
from ngraft.sources.page import LIST_LABELS, Page
from ngraft.sources.queries import Query, document_count, hits_per_query
from ngraft.sources.salience import Salience, terms_in
from ngraft.sources.search import SearchResults, take_lists
from ngraft.text.scripts import join_unspaced
from ngraft.util.progress import progress

log = logging.getLogger(__name__)
ROUNDS = 4
FIRST_TERMS = 40
LATER_TERMS = 60
BEST_SHARE = 1 / 8
LINK_SHARE = 0.2  # of a round's pages
MIN_GAIN = 0.001  # in dev perplexity, for the search to go on
TERM_QUERY_LENGTH = 15  # characters; a shorter query's document count is scaled down


@dataclass(frozen=True)
class Progress:
    """A point on the curve of dev perplexity against the number of pages read."""

    pages: int
    perplexity: float  # on the dev text


class Reader(Protocol):
    """What the search needs in order to read pages and judge them between rounds."""

    def read(self, pages: list[Page], everything: list[Page]) -> None:
        """Fetch and parse new pages."""

    def assess(self) -> tuple[list[Page], float | None]:
        """The pages read so far, best first, and the dev text's perplexity with them."""

    def words(self, page: Page) -> list[str]:
        """The page's text, in lines of searchable words."""

    def links(self, page: Page) -> list[tuple[Page, str]]:
        """The pages of the same site that the page's prose links to, with each link's words."""


class SearchRounds:
    """A search in rounds. `run` fills in the pages found, the queries and the curve."""

    def __init__(
        self,
        engines: Sequence[Engine],
        settings: QuerySettings,
        salience: Salience,
        reader: Reader,
        sentences: list[str],
        keywords: list[str],
    ) -> None:
        self.findings = SearchResults.within_budget_of(engines)
        self.queries: list[Query] = []
        self.curve: list[Progress] = []
        self._sessions = take_lists(engines, self.findings)
        self._budget = self.findings.budget or settings.count * settings.max_pages
        self._most_queries = settings.count
        self._hits = hits_per_query(self._budget, settings)
        self._salience = salience
        self._reader = reader
        self._random = random.Random(0)
        self._seed = terms_in(sentences + keywords)
        self._read = 0
        self._keywords = list(dict.fromkeys(map(join_unspaced, keywords)))

    def _ask(self, text: str, hits: int) -> None:
        rarest = min(self._seed[word] for word in text.split())
        estimate = document_count(tuple(text.split()), rarest, TERM_QUERY_LENGTH)
        query = Query(text, estimate, hits)
        self.queries.append(query)
        for session in self._sessions:
            self.findings.add(text, session.ask(query) or [], session.counted)

    def _draws(self, terms: list[str], wanted: int, allowed: int) -> Iterator[str]:
        """Yield new queries of three random terms, or fewer while they bring too few pages."""
        start = self.findings.spent
        asked = 0
        for _ in range(20 * allowed if terms else 0):
            pace = (self.findings.spent - start + self._hits) / max(asked * wanted / allowed, 1)
            if pace >= 1:
                width = 3
            elif pace >= 0.4:
                width = 2
            else:
                width = 1
            if len(terms) < 10:
                width = self._random.randint(1, width)
            text = " ".join(sorted(self._random.sample(terms, min(width, len(terms)))))
            if text not in self.findings.urls:
                asked += 1
                yield text

    def _follow_links(self, best: list[Page], weights: dict[str, float], wanted: int) -> None:
        targets = {}
        merits = Counter[str]()
        for page in best:
            links = {target.url: (target, words) for target, words in self._reader.links(page)}
            for target, words in links.values():
                merit = sum(weights.get(term, 0) for term in terms_in([words]))
                if merit and target.url not in self.findings.pages:
                    targets[target.url] = target
                    merits[target.url] += round(merit / math.sqrt(len(words.split())))
        if chosen := [targets[url] for url, _ in merits.most_common(wanted)]:
            self.findings.add(LIST_LABELS["links"], chosen)

    def _search(self, best: list[Page], rounds_left: int) -> None:
        results = self.findings
        wanted = math.ceil((self._budget - results.spent) / rounds_left)
        allowed = math.ceil((self._most_queries - len(self.queries)) / rounds_left)
        goal = results.spent + wanted
        last = len(self.queries) + allowed
        in_best = terms_in(line for page in best for line in self._reader.words(page))
        weights = self._salience.weights(in_best + self._seed, LATER_TERMS if best else FIRST_TERMS)
        self._follow_links(best, weights, int(LINK_SHARE * wanted))
        for text in progress(self._draws([*weights], wanted, allowed), "queries"):
            if results.spent >= goal or len(self.queries) >= last:
                break
            self._ask(text, self._hits)

    def _ask_keywords(self) -> None:
        """Search for each keyword alone, before any is combined with others.

        Together they take half of the budget.
        """
        asked = self._keywords[: self._most_queries]
        if len(asked) < len(self._keywords):
            log.warning(f"Only the first {len(asked)} keywords are searched. Raise queries.count.")
        for text in progress(asked, "keywords", len(asked)):
            if self.findings.spent < self._budget:
                self._ask(text, min(max(self._budget // (2 * len(asked)), 1), self._hits))

    def _evaluate_round(self) -> list[Page]:
        """Read the new pages, record the dev perplexity, and return the best pages so far."""
        for session in self._sessions:
            session.require_answers()
        everything = list(self.findings.pages.values())
        self._reader.read(everything[self._read :], everything)
        self._read = len(everything)
        ranked, perplexity = self._reader.assess()
        if perplexity:
            self.curve.append(Progress(self._read, perplexity))
        if self._read:
            gain = f"; dev perplexity about {perplexity:.1f}" if perplexity else ""
            log.info(f"Queries: {len(self.queries):,}; pages: {self._read:,}{gain}")
        return ranked[: math.ceil(BEST_SHARE * len(ranked))]

    def _stalls(self) -> bool:
        """Whether the last two rounds have failed to lower the dev perplexity.

        They are judged together, because the estimate varies by more than one round can gain.
        """
        if len(self.curve) < 3:
            return False
        before = self.curve[-3]
        now = self.curve[-1]
        return now.pages > before.pages and now.perplexity > before.perplexity * (1 - MIN_GAIN)

    def run(self) -> None:
        best = self._evaluate_round()
        self._ask_keywords()
        for rounds_left in range(ROUNDS if self._sessions else 0, 0, -1):
            self._search(best, rounds_left)
            best = self._evaluate_round()
            if rounds_left > 1 and self._stalls():
                log.info("The dev text has stopped gaining, so the search ends here")
                break
        for session in self._sessions:
            session.finish()
