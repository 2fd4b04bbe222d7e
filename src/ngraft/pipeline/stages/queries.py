"""Choosing what to search for."""

from pathlib import Path

from ngraft.settings.sources import QuerySettings
from ngraft.sources.queries import choose_queries
from ngraft.util.files import stored_lines, write_record


def run(settings: QuerySettings, sentences: Path, keywords: Path, queries: Path) -> None:
    chosen = choose_queries([*stored_lines(sentences)], [*stored_lines(keywords)], settings)
    write_record(queries, chosen)
