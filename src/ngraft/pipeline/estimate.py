"""Estimating the requests, pages and time of a run, without making a request."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ngraft.corpus.consent import DISCLOSURE_REMEDY
from ngraft.pipeline.directives import call_stage
from ngraft.pipeline.job import Job
from ngraft.pipeline.plan import Plan
from ngraft.settings.run import Config, Point
from ngraft.settings.sources import FetchSettings
from ngraft.sources.engines import ENGINES, engines_of
from ngraft.sources.engines.base import Engine
from ngraft.sources.engines.remote import USUAL_REPLY_SECONDS, RemoteEngine
from ngraft.sources.queries import Query, hits_per_query
from ngraft.sources.search import SearchResults
from ngraft.util.files import read_record
from ngraft.util.temporary import scratch_folder

SLOW_STAGES = ("index", "scan")  # no request depends on them


@dataclass(frozen=True)
class Search:
    engines: list[Engine]
    fetching: FetchSettings
    queries: list[Query]


@dataclass(frozen=True)
class Service:
    engine: RemoteEngine
    fetching: FetchSettings
    queries: dict[str, Query] = field(default_factory=dict)  # by text, over all points


def _pending(plan: Plan, *stages: str) -> list[Job]:
    return [job for job in plan.jobs.values() if job.stage in stages and not job.receipt.exists()]


class _Rehearsal:
    """Makes the missing inputs of a job in a scratch folder, so that the project stays as it is."""

    def __init__(self, plan: Plan, scratch: Path) -> None:
        self._scratch = scratch
        self._missing = {job.receipt: job for job in plan.jobs.values() if not job.receipt.exists()}
        self._moved: dict[Path, Path] = {}

    def arguments(self, job: Job) -> dict[str, Any]:
        for file in job.input_files:
            maker = self._missing.pop(file.receipt, None) if file.receipt else None
            if maker and maker.stage not in SLOW_STAGES:
                self._moved |= {
                    path: self._scratch / maker.key / path.name for path in maker.outputs
                }
                arguments = self.arguments(maker)
                if "cache" in arguments:
                    arguments["cache"] = str(self._scratch)
                call_stage(maker, arguments)
        return {
            name: self._moved.get(value, value) if isinstance(value, Path) else value
            for name, value in job.arguments.items()
        }


def _unknown_queries(label: str, count: int, hits: int) -> list[Query]:
    return [Query(f"{label} {number}", None, hits) for number in range(count)]


def _search_in_rounds(job: Job) -> Search:
    given: dict[str, Any] = job.arguments
    fetching = given["fetching"]
    settings = given["settings"]
    language = given["wording"].language
    engines = engines_of(given["engines"], language, fetching.contact, given["cache"])
    budget = SearchResults.within_budget_of(engines).budget or settings.count * settings.max_pages
    hits = hits_per_query(budget, settings)
    return Search(engines, fetching, _unknown_queries(job.key, settings.count, hits))


def _search_from_recordings(config: Config) -> Search:
    engines = engines_of(config.search.engine, config.language, config.fetch.contact, config.cache)
    queries = _unknown_queries("?", config.queries.count, config.queries.max_pages)
    return Search(engines, config.fetch, queries)


def _searches(plan: Plan, configs: list[Config]) -> Iterator[Search]:
    yield from map(_search_in_rounds, _pending(plan, "explore"))
    if _pending(plan, "transcript_seed"):
        yield from (_search_from_recordings(c) for c in configs if not c.queries.in_rounds)
        return
    with scratch_folder() as scratch:
        rehearsal = _Rehearsal(plan, scratch)
        for given in map(rehearsal.arguments, _pending(plan, "search")):
            engines = engines_of(
                given["settings"], given["language"], given["contact"], given["cache"]
            )
            yield Search(engines, configs[0].fetch, read_record(given["queries"], list[Query]))


def _services(searches: Iterator[Search]) -> list[Service]:
    """Group the queries by service. Points share the requests of a query."""
    services: dict[str, Service] = {}
    for search in searches:
        for engine in search.engines:
            if isinstance(engine, RemoteEngine):
                key = repr((engine.settings, engine.searcher))
                asked = services.setdefault(key, Service(engine, search.fetching)).queries
                for query in search.queries:
                    if query.text not in asked or query.pages > asked[query.text].pages:
                        asked[query.text] = query
    return list(services.values())


def _duration(seconds: float) -> str:
    return f"{seconds / 3600:.1f} hours" if seconds > 5400 else f"{math.ceil(seconds / 60)} minutes"


def describe_searches(plan: Plan, points: list[Point]) -> str:
    """Return a line per search service, and one on the crawl."""
    configs = [point.config for point in points]
    chosen = [engine for config in configs for engine in config.search.engine]
    if all(config.search.is_off for config in configs):
        return "[search] This run would take your own files alone."
    if not any(ENGINES[each.engine].online for each in chosen):
        budgets = [each.budget or 0 for each in chosen]
        limit = f"at most {max(budgets)}" if all(budgets) else "any number of"
        return f"[search] This run would ask no search service, and take {limit} pages."
    if not _pending(plan, "search", "explore"):
        return "[search] The search is done: this run would make at most 0 requests for it."
    requests = Counter[str]()
    pages = 0
    seconds = 0.0
    for service in _services(_searches(plan, configs)):
        engine = service.engine
        needed = engine.requests_needed(list(service.queries.values()))
        kind = "paid requests" if engine.paid else "requests"
        requests[f"{kind} to {engine.name}"] += needed
        hits = sum(query.pages for query in service.queries.values())
        fetched = min(engine.settings.budget or hits, hits)
        pages += fetched
        seconds += needed * max(engine.interval, USUAL_REPLY_SECONDS)
        seconds += fetched * engine.seconds_per_page(service.fetching)
    lines = [f"This run would make at most {count} {kind}." for kind, count in requests.items()]
    lines.append(
        f"It would fetch at most {pages} pages. Expect up to {_duration(seconds)} on the network."
    )
    lines.append(f"The queries hold your seed's keywords and rarer words. {DISCLOSURE_REMEDY}")
    return "\n".join(f"[search] {line}" for line in lines)
