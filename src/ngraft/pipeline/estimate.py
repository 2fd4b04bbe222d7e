"""How many search requests a run would make, found out without making one."""

import tempfile
from collections import Counter
from dataclasses import replace
from pathlib import Path

from ngraft.pipeline.graph import Node
from ngraft.pipeline.job import Output
from ngraft.pipeline.plan import Plan
from ngraft.pipeline.runner import stage_function
from ngraft.pipeline.stages.web import engines_of, read_queries
from ngraft.web.queries import Query


def _computed(plan: Plan, node: Node, scratch: Path) -> Output:
    """The node's real output if it has one; else one made in the scratch folder."""
    job = plan.job(node)
    if job.summary_path.exists() and "error" not in job.out.summary:
        return job.out
    out = Output(scratch / node.key)
    if not out.folder.exists():
        upstream = {role: _computed(plan, other, scratch) for role, other in node.upstream.items()}
        stage_function(node.stage)(replace(job, out=out, upstream=upstream))
    return out


def describe_searches(plan: Plan) -> str:
    """A line per search service. Points that ask the same query share its requests."""
    wanted: dict[str, dict[str, Query]] = {}
    engines = {}
    with tempfile.TemporaryDirectory() as scratch:
        for node in {graph["search"].key: graph["search"] for graph in plan.graphs}.values():
            for engine in engines_of(plan.job(node)):
                if engine.name not in ("local", "urls"):
                    engines[key := repr(engine.settings)] = engine
                    asked = wanted.setdefault(key, {})
                    for query in read_queries(
                        _computed(plan, node.upstream["queries"], Path(scratch))
                    ):
                        asked[query.text] = max(
                            query, asked.get(query.text, query), key=lambda q: q.pages
                        )
    requests: Counter[str] = Counter()
    for key, engine in engines.items():
        requests[f"{'paid ' * engine.paid}requests to {engine.name}"] += engine.requests_needed(
            list(wanted[key].values())
        )
    return "".join(
        f"[search] This run would make at most {count} {what}.\n"
        for what, count in requests.items()
    )
