"""Indexing the pages on disk. The indexes lie in the cache, where runs share them."""

import logging
from pathlib import Path

from ngraft.sources.engines.local import ensure_index
from ngraft.sources.indexed_paragraphs import texts_file
from ngraft.util.files import write_lines

log = logging.getLogger(__name__)


def run(cache: str, folders: list[Path], locations: Path, threads: int = 1) -> None:
    indexes = [ensure_index(root, Path(cache), threads) for root in folders]
    for index in indexes:
        if not texts_file(index).exists():
            log.info(f"{index} is of an older ngraft. It works, but is quicker if you delete it")
    write_lines(locations, map(str, indexes))
