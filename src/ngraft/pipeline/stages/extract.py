"""Turning fetched pages into paragraphs."""

from pathlib import Path

from ngraft.settings.sources import ExtractSettings
from ngraft.sources.extraction import Extractor
from ngraft.sources.page import read_with_progress, write_pages


def run(
    settings: ExtractSettings,
    language: str,
    max_bytes: int,
    timeout: float,
    cache: str,
    fetched: Path,
    pages: Path,
) -> None:
    extractor = Extractor(settings, language, max_bytes, timeout, Path(cache))
    write_pages(pages, extractor.extract(read_with_progress(fetched)), "extract")
