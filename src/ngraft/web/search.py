"""Asking the engines for every query."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, field

from ngraft.errors import NgraftError
from ngraft.pages import Page
from ngraft.progress import progress
from ngraft.web.engines.base import Engine, Refused, Rejected
from ngraft.web.queries import Query

log = logging.getLogger(__name__)
MAX_REFUSALS_IN_A_ROW = 3


@dataclass
class Findings:
    pages: dict[str, Page] = field(default_factory=dict)  # by URL, in order of first sight
    urls: dict[str, list[str]] = field(default_factory=dict)  # per query, best first

    def add(self, query: str, pages: list[Page]) -> None:
        for page in pages:
            self.pages.setdefault(page.url, page).trusted |= page.trusted
        urls = [*self.urls.get(query, []), *(page.url for page in pages)]
        self.urls[query] = list(dict.fromkeys(urls))


def _ask(engine: Engine, queries: Sequence[Query], findings: Findings) -> None:
    refusals: list[Refused] = []
    rejections: list[Rejected] = []
    in_a_row = 0
    for query in progress(queries, f"queries to {engine.name}", len(queries)):
        try:
            findings.add(query.text, engine.search(query.text, query.pages))
            in_a_row = 0
        except Rejected as rejection:
            rejections.append(rejection)
            if len(rejections) >= min(len(queries), 10) and not findings.pages:
                raise NgraftError(
                    f"{engine.name} rejects every query ({rejection}). Check the language and "
                    "the settings under `search`."
                ) from None
        except Refused as refusal:
            refusals.append(refusal)
            if (in_a_row := in_a_row + 1) == MAX_REFUSALS_IN_A_ROW:
                break
    if refusals:
        raise NgraftError(
            f"{engine.name} did not answer {len(refusals)} queries ({refusals[-1]}). Check the "
            "network and search.url, or wait; then run again. Answered queries are not repeated."
        )
    if rejections:
        log.warning(f"{engine.name} rejected {len(rejections)} queries ({rejections[0]}).")


def search(engines: Sequence[Engine], queries: Sequence[Query]) -> Findings:
    findings = Findings()
    for engine in engines:
        if listed := engine.listed():
            findings.add("(URL list)", listed)
        else:
            _ask(engine, queries, findings)
    return findings
