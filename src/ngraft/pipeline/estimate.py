"""The requests, pages and time that a run would take, found out without a request."""

import math
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ngraft.pipeline.job import Job
from ngraft.pipeline.plan import Plan
from ngraft.pipeline.resume import unfinished
from ngraft.pipeline.runner import call
from ngraft.settings.sources import FetchSettings
from ngraft.sources.engines import ENGINES, engines_of
from ngraft.sources.engines.base import Engine
from ngraft.sources.engines.remote import USUAL_REPLY_SECONDS, RemoteEngine
from ngraft.sources.queries import Query, hits_per_query
from ngraft.sources.search import SearchResults
from ngraft.util.files import read_record


def _searches(plan: Plan, scratch: Path) -> Iterator[dict[str, Any]]:
    """The arguments of each search, with the inputs that do not exist yet made in `scratch`."""
    pending = {job.receipt: job for job in unfinished(plan)}
    moved = dict[object, Path]()

    def arguments(job: Job) -> dict[str, Any]:
        for before in filter(None, (pending.pop(receipt, None) for receipt in job.upstream)):
            if before.stage not in (
                "index",
                "scan",
            ):  # they take long, and no request depends on them
                moved.update({path: scratch / before.key / path.name for path in before.outputs})
                call(before, arguments(before))
        return {n: moved.get(v, v) if isinstance(v, Path) else v for n, v in job.arguments.items()}

    return (arguments(job) for job in plan.jobs() if job.stage == "search")


def _duration(seconds: float) -> str:
    return f"{seconds / 3600:.1f} hours" if seconds > 5400 else f"{math.ceil(seconds / 60)} minutes"


def _asked(plan: Plan) -> Iterator[tuple[list[Engine], FetchSettings, list[Query]]]:
    for job in plan.jobs():
        if job.stage == "explore":  # its queries depend on what it finds
            given: dict[str, Any] = job.arguments
            fetching = given["fetching"]
            settings = given["settings"]
            named = given["engines"], given["wording"].language, fetching.contact, given["cache"]
            engines = engines_of(*named)
            budget = SearchResults.within_budget_of(engines).budget
            hits = hits_per_query(budget or settings.count * settings.max_pages, settings)
            yield (
                engines,
                fetching,
                [Query(f"{job.key} {n}", None, hits) for n in range(settings.count)],
            )
    if any(job.stage == "transcript_seed" for job in unfinished(plan)):
        for config in (point.config for point in plan.points if not point.config.queries.in_rounds):
            named = config.search.engine, config.language, config.fetch.contact, config.cache
            count = config.queries.count
            most = config.queries.max_pages
            yield (
                engines_of(*named),
                config.fetch,
                [Query(f"? {n}", None, most) for n in range(count)],
            )
        return
    with tempfile.TemporaryDirectory() as scratch:
        for search in _searches(plan, Path(scratch)):
            engines = engines_of(*(search[n] for n in ("settings", "language", "contact", "cache")))
            yield engines, plan.points[0].config.fetch, read_record(search["queries"], list[Query])


def describe_searches(plan: Plan) -> str:
    """A line per search service, and one on the crawl. Points share the requests of a query."""
    if not any(ENGINES[e.engine].online for p in plan.points for e in p.config.search.engine):
        budgets = [e.budget for point in plan.points for e in point.config.search.engine]
        limit = f"at most {max(filter(None, budgets))}" if all(budgets) else "any number of"
        return f"[search] This run would ask no search service, and take {limit} pages.\n"
    if not any(job.stage in ("search", "explore") for job in unfinished(plan)):
        return "[search] The search is done: this run would make at most 0 requests for it.\n"
    wanted: dict[str, tuple[RemoteEngine, FetchSettings, dict[str, Query]]] = {}
    for engines, fetching, queries in _asked(plan):
        for engine in engines:
            if isinstance(engine, RemoteEngine):
                key = repr((engine.settings, engine.searcher))
                asked = wanted.setdefault(key, (engine, fetching, {}))[2]
                for query in queries:
                    asked[query.text] = max(
                        query, asked.get(query.text, query), key=lambda q: q.pages
                    )
    requests = Counter[str]()
    pages = 0
    seconds = 0.0
    for engine, fetching, asked in wanted.values():
        needed = engine.requests_needed(list(asked.values()))
        requests[f"{'paid ' * engine.paid}requests to {engine.name}"] += needed
        hits = sum(query.pages for query in asked.values())
        found = min(engine.settings.budget or hits, hits)
        pages += found
        seconds += needed * max(
            engine.interval, USUAL_REPLY_SECONDS
        ) + found * engine.seconds_per_page(fetching)
    lines = [f"This run would make at most {n} {to}." for to, n in requests.items()]
    lines.append(
        f"It would fetch at most {pages} pages. Expect up to {_duration(seconds)} on the network."
    )
    return "".join(f"[search] {line}\n" for line in lines)
