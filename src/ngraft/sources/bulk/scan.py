"""Keeping the best documents of a shard, as pages for the later stages."""

import heapq
import io
import logging
import math
import pickle
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from warcio.warcwriter import WARCWriter

from ngraft.errors import NgraftError
from ngraft.sources.bulk.documents import Document, FileRange, documents
from ngraft.sources.bulk.seed_similarity import SeedSimilarity
from ngraft.sources.http.addresses import site_of
from ngraft.sources.page import Page
from ngraft.util.files import atomic_path
from ngraft.util.progress import progress

log = logging.getLogger(__name__)
SAMPLE_CHARACTERS = 8_000_000
SAVE_SECONDS = 60
SAMPLED_FILES = 8
SAMPLED_PLACES = 16


def sample_of(pieces: list[FileRange]) -> Iterator[str]:
    """Yield a sample of the corpus that is the same for every shard and any number of shards."""
    files = [piece for piece in pieces if not piece.number]
    files = files[:: math.ceil(len(files) / SAMPLED_FILES)]
    places = SAMPLED_PLACES // len(files)
    for piece in (FileRange(f.path, f.column, n, places) for f in files for n in range(places)):
        room = SAMPLE_CHARACTERS // SAMPLED_PLACES
        for document in documents(piece, Counter()):
            yield document.text[:room]
            room -= len(document.text)
            if room <= 0:
                break


@dataclass
class _Scan:
    """The state of a scan after some whole pieces. Its documents are a heap, the worst first."""

    done: list[FileRange] = field(default_factory=list)
    kept: list[tuple[float, str, Document]] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)
    scanned: int = 0

    def after(self, piece: FileRange, similarity: SeedSimilarity, most: int | None) -> "_Scan":
        kept = list(self.kept)
        texts = {text for _, text, _ in kept}
        skipped = self.skipped.copy()
        scanned = self.scanned
        for document in progress(documents(piece, skipped), "documents"):
            scanned += 1
            score = similarity(document.text)
            full = len(kept) == most
            if (full and score <= kept[0][0]) or document.text in texts:
                continue
            texts.add(document.text)
            heapq.heappush(kept, (score, document.text, document))
            if full:
                texts.remove(heapq.heappop(kept)[1])
        return _Scan([*self.done, piece], kept, skipped, scanned)

    def save(self, path: Path) -> None:
        with atomic_path(path) as partial:
            partial.write_bytes(pickle.dumps(self))


def best_documents(
    pieces: Sequence[FileRange],
    similarity: SeedSimilarity,
    most: int | None,
    journal: Path | None = None,
) -> list[tuple[float, Document]]:
    """Return the documents most like the seed, with their scores. Equal texts count once.

    With a `journal`, a scan that has failed or was killed goes on after its finished pieces.
    """
    scan = _Scan()
    if journal and journal.exists():
        with suppress(pickle.UnpicklingError, EOFError):
            earlier = pickle.loads(journal.read_bytes())
            scan = earlier if earlier.done == list(pieces[: len(earlier.done)]) else scan
    saved = time.monotonic()
    try:
        for piece in pieces[len(scan.done) :]:
            scan = scan.after(piece, similarity, most)
            if journal and time.monotonic() - saved > SAVE_SECONDS:
                scan.save(journal)
                saved = time.monotonic()
    except NgraftError:
        if journal:
            scan.save(journal)
        raise
    if journal:
        journal.unlink(missing_ok=True)
    for reason, count in scan.skipped.items():
        log.warning(f"The scan skipped {count:,} records: {reason}.")
    log.info(f"Kept the best {len(scan.kept):,} of {scan.scanned:,} documents")
    return [(score, document) for score, _, document in scan.kept]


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
