"""The report: one HTML file. It holds no audio, so that it can be passed on."""

import math
import platform
from collections import defaultdict
from dataclasses import dataclass
from importlib.metadata import version
from typing import Any

from ngraft import __version__
from ngraft.report import charts, verdict
from ngraft.report.headline import headline
from ngraft.report.outcome import Outcome
from ngraft.report.statistics import Statistics
from ngraft.report.sweep import Sweep
from ngraft.sources.page import Page
from ngraft.text.formats.tsv import rows_of
from ngraft.util.files import read_json
from ngraft.util.html.rendering import render
from ngraft.util.plurals import counted

AUDIO_FOLDER = "report-audio"
FUNNEL = {
    "search": "valid links",
    "fetch": "fetched",
    "extract": "with text",
    "normalise": "with sentences",
    "select": "in the corpus",
}
EXAMPLES = 3
LINK_COLUMNS = (
    "url",
    "language",
    "language_score",
    "perplexity",
    "tier",
    "words_gained",
    "dropped",
)
QUERY_COLUMNS = {
    "term": "query",
    "relevant": "relevant_pages",
    "kept": "pages_kept",
    "links": "pages_found",
    "asked": "pages_asked_for",
    "document_count": "document_count",
    "language_score": "language_score",
    "perplexity": "perplexity",
    "dropped": "dropped",
}
MAX_ROWS = 50_000
MAX_UTTERANCES = 15
LIBRARIES = ("snakemake", "numpy", "numba", "pocketsphinx", "resiliparse", "tantivy")


@dataclass(frozen=True)
class FunnelStep:
    label: str
    pages: int
    losses: list[tuple[str, int, list[Page]]]  # reason, count, examples


def _funnel(pages: list[Page]) -> list[FunnelStep]:
    steps = []
    left = len(pages)
    for stage, label in FUNNEL.items():
        lost = defaultdict(list)
        for page in pages:
            if page.dropped_in == stage:
                lost[page.dropped or ""].append(page)
        left -= sum(map(len, lost.values()))
        losses = []
        for reason, dropped in lost.items():
            stride = math.ceil(len(dropped) / EXAMPLES)
            losses.append((reason, len(dropped), dropped[::stride]))
        steps.append(FunnelStep(label, left, sorted(losses, key=lambda loss: -loss[1])))
    return steps


def _histograms(best: Outcome, statistics: Statistics) -> list[charts.Chart | None]:
    rules = best.config.filter
    links = statistics.links
    terms = statistics.terms
    lengths = {kind: [n for n in links[f"{kind}_length"] if n] for kind in ("raw", "clean")}
    most = best.config.queries.max_pages
    scores = {"pages": links["language_score"].dropna()}
    perplexities = {"pages": links["perplexity"].dropna()}
    return [
        charts.histogram("Pages by length", "characters", lengths, scale="log"),
        charts.histogram(
            "Queries by pages found", "pages found", {"queries": terms["links"]}, most
        ),
        charts.histogram(
            "Pages by language score",
            "confidence in the language",
            scores,
            threshold=rules.language_threshold,
            scale="share",
        ),
        charts.histogram("Queries by pages kept", "pages kept", {"queries": terms["kept"]}),
        charts.histogram(
            "Pages by perplexity",
            "perplexity under the seed's model",
            perplexities,
            threshold=rules.max_perplexity,
            scale="log",
        ),
    ]


def _search_charts(best: Outcome, statistics: Statistics) -> list[charts.Chart | None]:
    curve = read_json(best.files.curve) if best.files.curve and not best.tuned_on_transcript else []
    gains = [(s["pages"], 100 - 100 * s["perplexity"] / curve[0]["perplexity"]) for s in curve]
    relevant = statistics.relevant_by_document_count.items()
    return [
        charts.scatter(
            "Gain in dev perplexity over base + seed, %",
            "pages fetched",
            {"after each round": [(x, y, f"{y:.1f}% with {counted(x, 'page')}") for x, y in gains]},
            traced=True,
        ),
        charts.scatter(
            "Relevant pages per query",
            "the query's document count",
            {"mean": [(x, y, f"{y:.1f} pages") for x, y in relevant]},
        ),
    ]


def _keyword_charts(metrics: verdict.Metrics) -> list[charts.Chart | None]:
    return [
        charts.scatter(
            f"Keyword precision, {name}",
            "recall",
            {
                system: [(r, p, "") for _, p, r in scores["curve"]]
                for system, scores in systems.items()
            },
            joined=True,
        )
        for name, systems in metrics["keywords"].items()
    ]


def _changed_utterances(best: Outcome) -> dict[str, dict[str, list[dict[str, Any]]]]:
    changed = {}
    alignments = read_json(best.files.alignments) if best.files.alignments else {}
    for name, systems in alignments.items():
        utterances = []
        for key, before in systems["base"].items():
            after = systems["adapted"][key]
            change = sum(a != b for a, b in after) - sum(a != b for a, b in before)
            utterances.append({"id": key, "change": change, "base": before, "adapted": after})
        utterances.sort(key=lambda utterance: utterance["change"])
        changed[name] = {
            "fixed": [u for u in utterances if u["change"] < 0],
            "broken": [u for u in utterances[::-1] if u["change"] > 0],
        }
    return changed


def render_report(
    best: Outcome,
    metrics: verdict.Metrics,
    statistics: Statistics,
    sweep: Sweep | None,
    config: str,
) -> str:
    queries = statistics.terms.sort_values("relevant", ascending=False, kind="stable")
    links = statistics.links[[*LINK_COLUMNS]].assign(queries=statistics.queries_of_links)
    tables = {
        "sweep": sweep.narrow_table() if sweep else None,
        "glossary": statistics.glossary,
        "terms": queries[[*QUERY_COLUMNS]].rename(columns=QUERY_COLUMNS),
        "sites": statistics.sites,
        "links": links,
        "vocabulary": statistics.vocabulary,
        "new_words": statistics.new_words,
        "stages": statistics.stages,
    }
    versions = {"ngraft": __version__, "Python": platform.python_version()}
    return render(
        __package__,
        "report.html",
        settings=best.config,
        metrics=metrics,
        headline=headline(metrics),
        base=verdict.base_described(best.config),
        most_utterances=MAX_UTTERANCES,
        systems=verdict.system_names(metrics).values(),
        rows=list(verdict.rows(metrics)),
        findings=list(verdict.findings(metrics)),
        queries=statistics.queries,
        search_charts=filter(None, _search_charts(best, statistics)),
        hits=sum(map(len, statistics.hits.values())),
        pages=len(statistics.pages),
        funnel=_funnel(statistics.pages),
        words_lost=sorted(best.corpus_stats.words_lost.items(), key=lambda loss: -loss[1]),
        geometry=charts,
        histograms=filter(None, _histograms(best, statistics)),
        sweep_chart=sweep and sweep.chart(),
        keyword_charts=list(filter(None, _keyword_charts(metrics))),
        tables={
            name: {
                "columns": list(table.columns),
                "rows": rows_of(table[:MAX_ROWS]),
                "total": len(table),
            }
            for name, table in tables.items()
            if table is not None
        },
        comparison=best.comparison,
        audio_folder=AUDIO_FOLDER,
        changed=_changed_utterances(best),
        config=config,
        versions=versions | {name: version(name) for name in LIBRARIES},
    )
