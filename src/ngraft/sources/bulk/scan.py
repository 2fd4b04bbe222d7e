"""Keeping the best documents of a shard, as pages for the later stages."""

import heapq
import io
import logging
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from warcio.warcwriter import WARCWriter

from ngraft.sources.bulk.documents import Document, Piece, documents
from ngraft.sources.bulk.seed_similarity import SeedSimilarity
from ngraft.sources.http.addresses import site_of
from ngraft.sources.page import Page
from ngraft.util.files import atomic_path
from ngraft.util.progress import progress

log = logging.getLogger(__name__)
SAMPLE_CHARACTERS = 8_000_000
SAMPLED_FILES = 8
SAMPLED_PLACES = 16


def sample_of(pieces: list[Piece]) -> Iterator[str]:
    """Yield a sample of the corpus that is the same for every shard and any number of shards."""
    files = [piece for piece in pieces if not piece.number]
    files = files[:: math.ceil(len(files) / SAMPLED_FILES)]
    places = SAMPLED_PLACES // len(files)
    for piece in (Piece(f.path, f.column, n, places) for f in files for n in range(places)):
        room = SAMPLE_CHARACTERS // SAMPLED_PLACES
        for document in documents(piece, Counter()):
            yield document.text[:room]
            room -= len(document.text)
            if room <= 0:
                break


def best_documents(
    pieces: Iterable[Piece], similarity: SeedSimilarity, most: int | None
) -> list[tuple[float, Document]]:
    """Return the documents most like the seed, with their scores. Equal texts count once."""
    kept: list[tuple[float, str, Document]] = []
    texts = set[str]()
    skipped = Counter[str]()
    scanned = 0
    stream = (document for piece in pieces for document in documents(piece, skipped))
    for document in progress(stream, "documents"):
        scanned += 1
        score = similarity(document.text)
        full = len(kept) == most
        if (full and score <= kept[0][0]) or document.text in texts:
            continue
        texts.add(document.text)
        heapq.heappush(kept, (score, document.text, document))
        if full:
            texts.remove(heapq.heappop(kept)[1])
    for reason, count in skipped.items():
        log.warning(f"The scan skipped {count:,} records: {reason}.")
    log.info(f"Kept the best {len(kept):,} of {scanned:,} documents")
    return [(score, document) for score, _, document in kept]


def stored_as_pages(found: list[tuple[float, Document]], path: Path) -> list[Page]:
    """Write the texts to a WET file, which `extract` reads like any other, and return the pages."""
    pages = []
    taken = set()
    with atomic_path(path) as partial, partial.open("wb") as stream:
        writer = WARCWriter(stream, gzip=False)
        for score, (text, url, place) in found:
            site = site_of(url) if isinstance(url, str) and url not in taken else None
            address = str(url) if site else place
            taken.add(address)
            file = Path(place.rpartition("#")[0]).name
            pages.append(
                Page(
                    address,
                    site or file,
                    file=str(path),
                    offset=stream.tell(),
                    relevance=score,
                )
            )
            # A blank line keeps each line a paragraph of its own.
            body = io.BytesIO(text.replace("\n", "\n\n").encode(errors="replace"))
            kind = "text/plain; charset=utf-8"
            writer.write_record(
                writer.create_warc_record("about:blank", "conversion", body, warc_content_type=kind)
            )
    return pages
