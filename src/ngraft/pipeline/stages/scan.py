"""Scanning one shard of the bulk text."""

from pathlib import Path

from ngraft.pipeline.job import Shard
from ngraft.settings.sources import EngineSettings
from ngraft.sources.bulk.documents import pieces_of
from ngraft.sources.bulk.scan import best_documents, sample_of, stored_as_pages
from ngraft.sources.bulk.seed_similarity import SeedSimilarity
from ngraft.sources.page import write_pages
from ngraft.util.files import stored_lines


def run(
    corpora: list[EngineSettings],
    sentences: Path,
    keywords: Path,
    texts: Path,
    pages: Path,
    shard: Shard,
) -> None:
    pieces = [p for each in corpora for p in pieces_of(each.pages or "", each.column, shard.of)]
    similarity = SeedSimilarity(
        [*stored_lines(sentences), *stored_lines(keywords)], sample_of(pieces)
    )
    budget = max(each.budget or 0 for each in corpora) or None
    found = best_documents(
        pieces[shard.number :: shard.of], similarity, budget, pages.with_suffix(".journal")
    )
    write_pages(pages, stored_as_pages(found, texts), "search")
