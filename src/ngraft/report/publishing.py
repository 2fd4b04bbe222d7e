"""Filling the results folder from the best point of a run."""

import shutil
from dataclasses import asdict
from functools import partial
from itertools import islice
from pathlib import Path

import yaml

from ngraft.config.resolve import as_document
from ngraft.lm.io import array_file, kenlm
from ngraft.lm.io.formats import write_model
from ngraft.lm.model import Model
from ngraft.report.advice import warnings_for
from ngraft.report.html.page import render_report
from ngraft.report.outcome import Outcome, PointFiles, best_of
from ngraft.report.statistics import Statistics
from ngraft.report.sweep import Sweep
from ngraft.report.tables import write_table
from ngraft.report.terminal import summary_text
from ngraft.text.terms import Term
from ngraft.util.files import copy_file, read_record, stored_lines, write_json, write_text
from ngraft.util.processes import run_in_background

BEST_POINT_NOTE = "# The best point of a sweep. Run it under another name to keep the comparison.\n"


def _export(best: Outcome, model: Model, arpa: Path, folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    config = best.config
    files = best.files
    if not config.export:
        return
    from ngraft.speech.export import export
    from ngraft.speech.export.base import ExportInput
    from ngraft.speech.lexicon.lexicon import Lexicon
    from ngraft.speech.lexicon.reader import read_lexicon

    given = read_lexicon(config.lexicon, config.language) if config.lexicon else Lexicon()
    lexicon = read_lexicon(files.lexicon) if files.lexicon else Lexicon()
    lexicon.take_probabilities(given, config.language)
    ends = best.corpus_stats.tier_ends
    relevant = islice(stored_lines(files.corpus), ends[-2:][0] if ends else 0)
    export_input = ExportInput(
        config,
        model,
        arpa,
        lexicon,
        given,
        [*stored_lines(files.sentences), *stored_lines(files.keywords), *relevant],
        read_record(files.terms, list[Term]),
        [*stored_lines(files.written_seed)],
        [*stored_lines(files.written)],
    )
    for target in config.export:
        export(target, export_input, folder / target)


def _write_parts(files: PointFiles, folder: Path) -> None:
    for name, stored in {"web.arpa": files.web, "base.arpa": files.background}.items():
        if stored:
            write_model(array_file.load(stored), folder / name)
        else:
            (folder / name).unlink(missing_ok=True)


def _write_tables(best: Outcome, statistics: Statistics, sweep: Sweep | None, folder: Path) -> None:
    copies = {
        "corpus.txt": best.files.corpus,
        "adapted.dict": best.files.lexicon,
        "transcripts.txt": best.files.transcripts,
        "transcripts.base.txt": best.files.base_transcripts,
        "alignments.json": best.files.alignments,
    }
    tables = {
        "terms.tsv": statistics.terms,
        "links.tsv": statistics.links,
        "corpus_sources.tsv": statistics.sources,
        "new_words.tsv": statistics.new_words,
        "changes.tsv": statistics.changes,
        "vocabulary.tsv": statistics.vocabulary,
        "sweep.tsv": sweep.table() if sweep else None,
    }
    for name, content in (copies | tables).items():
        if content is None:
            (folder / name).unlink(missing_ok=True)
        elif isinstance(content, Path):
            copy_file(content, folder / name)
        else:
            write_table(content, folder / name)


def publish(outcomes: list[Outcome], is_sweep: bool, folder: Path) -> None:
    best = best_of(outcomes)
    # ARPA files are large, so only the results have them. KenLM's reading takes longest.
    model = array_file.load(best.files.model)
    arpa = folder / "adapted.arpa"
    write_model(model, arpa)
    sample = list(stored_lines(best.files.sample))
    with run_in_background(partial(kenlm.confirm, model, arpa, sample)) as confirmation:
        statistics = Statistics(best)
        sweep = Sweep(outcomes, best) if is_sweep else None
        _write_tables(best, statistics, sweep, folder)
        _write_parts(best.files, folder)
        checked = confirmation()
    _export(best, model, arpa, folder / "export")
    warnings = warnings_for(best, outcomes, statistics)
    warnings += [checked.note] if checked.own_ppl and not checked.confirmed else []
    metrics = {**best.metrics, "kenlm": asdict(checked), "warnings": warnings}
    metrics["corpus"] |= {"queries": statistics.queries, "fetched": statistics.fetched}
    config = yaml.safe_dump(as_document(best.config), sort_keys=False, allow_unicode=True)
    if sweep:
        metrics["sweep"] = {"points": len(outcomes), "best": best.number, "settings": best.changes}
        config = BEST_POINT_NOTE + config
    write_json(folder / "metrics.json", metrics)
    write_text(folder / "config.yaml", config)
    write_text(folder / "report.html", render_report(best, metrics, statistics, sweep, config))
    write_text(folder / "summary.txt", summary_text(metrics, folder))
