"""Reading a results folder back."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from ngraft.errors import NgraftError
from ngraft.text.formats.tsv import read_table
from ngraft.util.files import PathLike, read_record


@dataclass(frozen=True)
class Results:
    metrics: dict[str, Any]  # metrics.json
    terms: pd.DataFrame
    links: pd.DataFrame
    corpus_sources: pd.DataFrame
    new_words: pd.DataFrame | None  # None without a lexicon
    sweep: pd.DataFrame | None  # None without a sweep


def read_results(folder: PathLike) -> Results:
    """Read a run's metrics and tables from `results/<name>/`."""
    if not (metrics := Path(folder, "metrics.json")).is_file():
        raise NgraftError(f"{folder}: no metrics.json here. Give a run's folder, results/<name>.")

    def optional(name: str) -> pd.DataFrame | None:
        path = Path(folder, name)
        return read_table(path) if path.exists() else None

    return Results(
        metrics=read_record(metrics, dict[str, Any]),
        terms=read_table(Path(folder, "terms.tsv")),
        links=read_table(Path(folder, "links.tsv")),
        corpus_sources=read_table(Path(folder, "corpus_sources.tsv")),
        new_words=optional("new_words.tsv"),
        sweep=optional("sweep.tsv"),
    )
