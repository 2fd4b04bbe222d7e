"""The tables of a run: joins of the files that its stages wrote."""

from collections import Counter
from functools import cached_property

import pandas as pd

from ngraft.report.outcome import Outcome
from ngraft.report.receipts import read_usage
from ngraft.sources.page import LIST_LABELS, read_pages
from ngraft.util.files import read_json

PAGE_COLUMNS = {
    "url": object,
    "site": object,
    "raw_length": int,
    "clean_length": int,
    "language": object,
    "language_score": float,
    "perplexity": float,
    "relevance": float,
    "tier": "Int64",
    "words_gained": int,
    "dropped": object,
}
SUMS = ("links", "kept", "raw_length", "clean_length", "words_gained")


def _reasons(dropped: pd.Series) -> str:
    return "; ".join(f"{why}: {count}" for why, count in Counter(dropped.dropna()).most_common())


def _grouped(pages: pd.DataFrame, by: str) -> pd.DataFrame:
    groups = pages.assign(kept=pages["dropped"].isna()).groupby(by, sort=False)
    table = groups.agg(
        links=("url", "size"),
        kept=("kept", "sum"),
        raw_length=("raw_length", "sum"),
        clean_length=("clean_length", "sum"),
        language_score=("language_score", "median"),
        perplexity=("perplexity", "median"),
        words_gained=("words_gained", "sum"),
        dropped=("dropped", _reasons),
    )
    return table.round(3).reset_index()


class Statistics:
    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        files = outcome.files
        self.pages = list(read_pages(files.pages))
        self.hits: dict[str, list[str]] = read_json(files.hits) if files.hits else {}
        self._queries = read_json(files.queries) if files.queries else []
        pairs = [(term, url) for term, urls in self.hits.items() for url in urls]
        self._hits = pd.DataFrame(pairs, columns=["term", "url"], dtype=object)
        self._pages = pd.DataFrame(map(vars, self.pages), columns=[*PAGE_COLUMNS]).astype(
            PAGE_COLUMNS
        )

    @property
    def queries(self) -> int:
        return len(self.hits.keys() - {*LIST_LABELS.values()})

    @property
    def fetched(self) -> int:
        """The number of pages that were requested, whether or not they arrived."""
        return sum(page.dropped_in != "search" for page in self.pages)

    @cached_property
    def _relevant_by_query(self) -> pd.Series:
        """Each query's number of pages in the corpus's better half."""
        pages = self._pages[self._pages["dropped"].isna()]
        relevant = pages["url"][pages["relevance"] >= pages["relevance"].median()]
        return self._hits["url"].isin(relevant).groupby(self._hits["term"]).sum()

    @cached_property
    def relevant_by_document_count(self) -> pd.Series:
        terms = self.terms.dropna(subset="document_count")
        return terms["relevant"].groupby(terms["document_count"].round()).mean()

    @cached_property
    def queries_of_links(self) -> pd.Series:
        """All the queries that found each page, in the order of `links`."""
        return self.links["url"].map(self._hits.groupby("url")["term"].agg(" | ".join))

    @cached_property
    def links(self) -> pd.DataFrame:
        return self._hits.drop_duplicates("url").merge(self._pages, "right", on="url")

    @cached_property
    def terms(self) -> pd.DataFrame:
        """A row per search term. A page's words count for its first term only, so they add up."""
        found = self._hits.merge(self._pages, "left", on="url")
        found.loc[found.duplicated("url"), "words_gained"] = 0
        queries = pd.DataFrame(self._queries, columns=["text", "document_count", "pages"])
        queries = queries.astype({"text": object, "document_count": float, "pages": "Int64"})
        asked = queries.rename(columns={"text": "term", "pages": "asked"}).round(2)
        table = pd.DataFrame({"term": list(self.hits)}, dtype=object).merge(
            asked, "left", on="term"
        )
        table = table.merge(_grouped(found, "term").astype({"term": object}), "left", on="term")
        table["relevant"] = table["term"].map(self._relevant_by_query).fillna(0).astype(int)
        return table.fillna(dict.fromkeys(SUMS, 0)).astype(dict.fromkeys(SUMS, int))

    @cached_property
    def sites(self) -> pd.DataFrame:
        return _grouped(self._pages, "site").sort_values(
            "words_gained", ascending=False, kind="stable"
        )

    @cached_property
    def sources(self) -> pd.DataFrame:
        pages = pd.DataFrame(self._outcome.corpus_stats.sources, columns=["url", "sentences"])
        last = pages["sentences"].cumsum()
        lines = {"first_line": last - pages["sentences"] + 1, "last_line": last}
        return pd.DataFrame({**lines, "url": pages["url"]})

    @cached_property
    def new_words(self) -> pd.DataFrame | None:
        path = self._outcome.files.new_words
        columns = ["word", "count", "pronunciation", "source"]
        return pd.DataFrame(read_json(path), columns=columns) if path else None

    @cached_property
    def vocabulary(self) -> pd.DataFrame:
        terms = read_json(self._outcome.files.terms)
        return pd.DataFrame(terms, columns=["written", "spoken", "count", "use"])

    @cached_property
    def glossary(self) -> pd.DataFrame | None:
        """A row per listed term and test set, with the final system's counts and the base's."""
        rows = []
        for name, systems in self._outcome.metrics["audio"].items():
            if "listed" not in systems["base"]:
                return None
            before = {each["term"]: each["right"] for each in systems["base"]["listed"]["terms"]}
            for each in systems.get("rescored", systems["adapted"])["listed"]["terms"]:
                rows.append({**each, "right_before": before.get(each["term"], 0), "set": name})
        return pd.DataFrame(rows) if rows else None

    @cached_property
    def changes(self) -> pd.DataFrame | None:
        if not (compared := self._outcome.comparison):
            return None
        columns = ["recording", "start", "end", "before", "after"]
        return pd.DataFrame(map(vars, compared.changes), columns=columns).sort_values(columns[:2])

    @cached_property
    def stages(self) -> pd.DataFrame:
        receipts = zip(self._outcome.receipts, self._outcome.receipt_files, strict=True)
        rows = ({"stage": receipt.stage, **vars(read_usage(path))} for receipt, path in receipts)
        jobs = pd.DataFrame(rows).groupby("stage", sort=False)
        usage = jobs.agg(
            jobs=("seconds", "size"), seconds=("seconds", "sum"), peak_MB=("megabytes", "max")
        )
        return usage.round(1).reset_index()
