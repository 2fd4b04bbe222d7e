"""The tables of a run: joins of the files that its stages wrote."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cached_property
from statistics import median
from typing import Any

from ngraft.files import read_json, read_records
from ngraft.pages import Page, read_pages
from ngraft.report.outcome import Outcome
from ngraft.report.tables import Table

PAGE_COLUMNS = (
    "url site raw_length clean_length language language_score perplexity relevance tier "
    "words_gained dropped"
).split()
GROUP_COLUMNS = (
    "links kept raw_length clean_length language_score perplexity words_gained dropped"
).split()


def _median(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return round(median(known), 3) if known else None


def _group(pages: list[Page], credited: Iterable[Page]) -> list[Any]:
    reasons = Counter(page.dropped for page in pages if page.dropped)
    return [
        len(pages),
        len(pages) - reasons.total(),
        sum(page.raw_length for page in pages),
        sum(page.clean_length for page in pages),
        _median(page.language_score for page in pages),
        _median(page.perplexity for page in pages),
        sum(page.words_gained for page in credited),
        "; ".join(f"{reason}: {count}" for reason, count in reasons.most_common()),
    ]


class Statistics:
    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self.pages = {page.url: page for page in read_pages(outcome["select"].pages())}
        self.hits: dict[str, list[str]] = read_json(outcome["search"] / "hits.json")
        self._first_term = {url: t for t, urls in reversed(self.hits.items()) for url in urls}

    @cached_property
    def links(self) -> Table:
        rows = [
            [self._first_term[url], *(getattr(page, column) for column in PAGE_COLUMNS)]
            for url, page in self.pages.items()
        ]
        return Table(["term", *PAGE_COLUMNS], rows)

    @cached_property
    def terms(self) -> Table:
        """A page's words go to the first term that found it, so the column adds up."""
        queries = {q["text"]: q for q in read_records(self._outcome["queries"] / "queries.jsonl")}
        rows = []
        for term, urls in self.hits.items():
            pages, query = [self.pages[url] for url in urls], queries.get(term, {})
            own = (page for page in pages if self._first_term[page.url] == term)
            estimate = query.get("document_count")
            rows.append(
                [term, estimate and round(estimate, 2), query.get("pages"), *_group(pages, own)]
            )
        return Table(["term", "document_count", "asked", *GROUP_COLUMNS], rows)

    @cached_property
    def sites(self) -> Table:
        by_site = defaultdict(list)
        for page in self.pages.values():
            by_site[page.site].append(page)
        rows: list[list[Any]] = [[site, *_group(pages, pages)] for site, pages in by_site.items()]
        return Table(["site", *GROUP_COLUMNS], sorted(rows, key=lambda row: -row[-2]))

    @cached_property
    def sources(self) -> Table:
        rows, line = [], 0
        for url, sentences in read_json(self._outcome["select"] / "sources.json"):
            rows.append([line + 1, line := line + sentences, url])
        return Table(["first_line", "last_line", "url"], rows)

    @cached_property
    def new_words(self) -> Table | None:
        out = self._outcome.stages.get("lexicon.adapted")
        columns = ["word", "count", "pronunciation", "source"]
        return Table(columns, read_json(out / "new_words.json")) if out else None

    @cached_property
    def stages(self) -> Table:
        rows = [
            [
                stage,
                len(jobs),
                round(sum(j["seconds"] for j in jobs), 1),
                max(j["megabytes"] for j in jobs),
            ]
            for stage, jobs in self._outcome.summaries.items()
        ]
        return Table(["stage", "jobs", "seconds", "peak_MB"], rows)
