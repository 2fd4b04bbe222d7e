"""The last stage: the best point's files, under the names that users know."""

import shutil
from itertools import islice
from pathlib import Path

import yaml

from ngraft.errors import NgraftError
from ngraft.files import copy_file, read_json, stored_lines, write_json, write_text
from ngraft.pipeline.job import Job, Summary
from ngraft.pipeline.plan import STAMP_PREFIX
from ngraft.report.advice import warnings_for
from ngraft.report.html import render_report
from ngraft.report.outcome import Outcome, best_of
from ngraft.report.statistics import Statistics
from ngraft.report.sweep import Sweep
from ngraft.report.tables import Table
from ngraft.report.terminal import summary_text

BEST_POINT_NOTE = "# The best point of a sweep. Run it under another name to keep the comparison.\n"
COPIES = {
    "adapted.arpa": ("prune", "adapted.arpa"),
    "web.arpa": ("train", "web.arpa"),
    "corpus.txt": ("select", "corpus.txt"),
    "adapted.dict": ("lexicon.adapted", "lexicon.dict"),
    "alignments.json": ("wer", "alignments.json"),
}


def _outcomes(job: Job) -> list[Outcome]:
    return [
        Outcome(
            number + 1,
            point["changes"],
            point["settings"],
            {k.partition(":")[2]: v for k, v in job.upstream.items() if k.startswith(f"{number}:")},
        )
        for number, point in enumerate(job.settings["points"])
    ]


def _export(best: Outcome, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    if not best.settings["export"]:
        return
    from ngraft.lm import store
    from ngraft.speech.export import Handover, export
    from ngraft.speech.lexicon import Lexicon, read_lexicon

    lexicon, new_words = Lexicon(), []
    if out := best.stages.get("lexicon.adapted"):
        lexicon = read_lexicon(out / "lexicon.dict")
        given = read_lexicon(best.settings["lexicon"], best.settings["language"])
        lexicon.take_probabilities(given, best.settings["language"])
        new_words = [row[0] for row in read_json(out / "new_words.json")]
    ends, seed = best["select"].summary["tier_ends"], best["seed"]
    relevant = islice(stored_lines(best["select"] / "corpus.txt"), ends[-2:][0] if ends else 0)
    text = [*stored_lines(seed / "sentences.txt"), *stored_lines(seed / "keywords.txt"), *relevant]
    model = store.load(best["prune"].model)
    handover = Handover(model, best["prune"] / "adapted.arpa", lexicon, new_words, text)
    for target in best.settings["export"]:
        export(target, handover, folder / target)


def run_survivors(job: Job) -> Summary:
    outcomes = _outcomes(job)
    if all(outcome.error for outcome in outcomes):
        raise NgraftError(f"Every point of the sweep failed. {outcomes[0].error}")
    return {}


def run_publish(job: Job) -> Summary:
    outcomes, out = _outcomes(job), job.out
    for stamp in out.folder.glob(f"{STAMP_PREFIX}*"):
        stamp.unlink()
    best = best_of(outcomes)
    for name, (stage, file) in COPIES.items():
        if stage in best.stages:
            copy_file(best[stage] / file, out / name)
        else:
            (out / name).unlink(missing_ok=True)
    statistics = Statistics(best)
    sweep = Sweep(outcomes, best) if job.settings["is_sweep"] else None
    tables: dict[str, Table | None] = {
        "terms.tsv": statistics.terms,
        "links.tsv": statistics.links,
        "corpus_sources.tsv": statistics.sources,
        "new_words.tsv": statistics.new_words,
        "sweep.tsv": sweep.table() if sweep else None,
    }
    for name, table in tables.items():
        if table:
            table.write(out / name)
        else:
            (out / name).unlink(missing_ok=True)
    _export(best, out / "export")
    metrics = {**best.metrics, "warnings": warnings_for(best, outcomes, statistics)}
    if sweep:
        metrics["sweep"] = {"points": len(outcomes), "best": best.number, "settings": best.changes}
    config = yaml.safe_dump(best.settings, sort_keys=False, allow_unicode=True)
    if sweep:
        config = BEST_POINT_NOTE + config
    write_json(out / "metrics.json", metrics)
    write_text(out / "config.yaml", config)
    write_text(out / "report.html", render_report(best, metrics, statistics, sweep, config))
    write_text(out / "summary.txt", summary_text(metrics, out.folder))
    folders = {f"{stage.folder.parent.name}/{stage.folder.name}" for stage in job.upstream.values()}
    return {"stages": sorted(folders)}
