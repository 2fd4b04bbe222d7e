"""Choosing what to search for."""

import logging
from pathlib import Path

from ngraft.settings.sources import QuerySettings
from ngraft.sources.queries import choose_queries
from ngraft.util.files import stored_lines, write_record

log = logging.getLogger(__name__)


def run(settings: QuerySettings, sentences: Path, keywords: Path, queries: Path) -> None:
    chosen = choose_queries([*stored_lines(sentences)], [*stored_lines(keywords)], settings)
    write_record(queries, chosen)
    log.info(f"{len(chosen):,} queries")
