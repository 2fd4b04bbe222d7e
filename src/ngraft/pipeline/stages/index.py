"""Indexing the pages on disk. The indexes lie in the cache, where runs share them."""

from pathlib import Path

from ngraft.sources.engines.local import ensure_index
from ngraft.util.files import write_lines


def run(cache: str, folders: list[Path], locations: Path, threads: int = 1) -> None:
    indexes = [ensure_index(root, Path(cache), threads) for root in folders]
    write_lines(locations, map(str, indexes))
