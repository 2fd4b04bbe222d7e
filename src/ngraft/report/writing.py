"""Writing the tables, the metrics, the summary and the HTML report of a run."""

from pathlib import Path
from typing import Any

import yaml

from ngraft.config.resolve import as_document
from ngraft.report.advice import warnings_for
from ngraft.report.html.page import AUDIO_FOLDER, render_report
from ngraft.report.outcome import Outcome
from ngraft.report.statistics import Statistics
from ngraft.report.sweep import Sweep
from ngraft.report.terminal import summary_text
from ngraft.speech.model_folder.manifest import FOLDER
from ngraft.text.formats.tsv import write_table
from ngraft.util.files import copy_file, files_below, write_json, write_text

BEST_POINT_NOTE = "# The best point of a sweep. Run it under another name to keep the comparison.\n"


def _write_tables(best: Outcome, statistics: Statistics, sweep: Sweep | None, folder: Path) -> None:
    copies = {
        "transcripts.txt": best.files.transcripts,
        "transcripts.base.txt": best.files.base_transcripts,
        "alignments.json": best.files.alignments,
    }
    if best.files.clips:
        copies |= {f"{AUDIO_FOLDER}/{clip.name}": clip for clip in files_below(best.files.clips)}
    for name, source in copies.items():
        if source:
            copy_file(source, folder / name)
    tables = {
        "terms.tsv": statistics.terms,
        "links.tsv": statistics.links,
        "corpus_sources.tsv": statistics.sources,
        "new_words.tsv": statistics.new_words,
        "glossary_scores.tsv": statistics.glossary,
        "changes.tsv": statistics.changes,
        "sweep.tsv": sweep.table() if sweep else None,
    }
    for name, table in tables.items():
        if table is not None:
            write_table(table, folder / name)


def write_report(
    outcomes: list[Outcome], best: Outcome, is_sweep: bool, kenlm: dict[str, Any], folder: Path
) -> None:
    """Write a run's report files. `kenlm` is KenLM's check of the model, for metrics.json."""
    statistics = Statistics(best)
    sweep = Sweep(outcomes, best) if is_sweep else None
    _write_tables(best, statistics, sweep, folder)
    warnings = warnings_for(best, outcomes, statistics)
    metrics = {**best.metrics, "kenlm": kenlm, "warnings": warnings, "model_folder": FOLDER}
    metrics["corpus"] |= {"queries": statistics.queries, "fetched": statistics.fetched}
    config = yaml.safe_dump(as_document(best.config), sort_keys=False, allow_unicode=True)
    if sweep:
        metrics["sweep"] = {"points": len(outcomes), "best": best.number, "settings": best.changes}
        config = BEST_POINT_NOTE + config
    write_json(folder / "metrics.json", metrics)
    write_text(folder / "config.yaml", config)
    write_text(folder / "report.html", render_report(best, metrics, statistics, sweep, config))
    results = Path(best.config.output, best.config.name)
    write_text(folder / "summary.txt", summary_text(metrics, results))
