"""Full-text search over pages on disk."""

import json
import logging
import os
from collections import Counter, deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from copy import copy
from functools import cached_property, lru_cache
from pathlib import Path
from typing import NamedTuple

import msgspec
import tantivy
from tantivy import Occur, Query

from ngraft.errors import NgraftError
from ngraft.sources.archive import read_stored, stored_pages
from ngraft.sources.engines.base import Engine
from ngraft.sources.indexed_paragraphs import keep, packed, texts_file
from ngraft.sources.page import Page
from ngraft.sources.parser_pool import parsed, parser_pool
from ngraft.text.formats.account import Unreadable
from ngraft.text.formats.documents import extract
from ngraft.text.normalize.normalizer import split_words
from ngraft.util.files import atomic_path, files_below
from ngraft.util.hashing import digest, fingerprint
from ngraft.util.locks import locked
from ngraft.util.progress import progress
from ngraft.util.sealing import is_intact, write_seal
from ngraft.util.temporary import remove

log = logging.getLogger(__name__)
FORMAT = 1
SEAL = "checksums.json"
PAGE_SECONDS = 30
PAGES_AHEAD = 8  # per process, to keep the cores busy while the oldest page is a slow one
PAGE_BYTES = 20 << 20
WRITER_BYTES = 100_000_000


def _terms(text: str) -> list[str]:
    return split_words(text.lower().replace("-", " ").replace("’", "'"))


class _Read(NamedTuple):
    terms: str
    paragraphs: bytes | None
    page_bytes: int


def _read(page: Page) -> _Read:
    body, content_type = read_stored(page.file or "", page.offset, PAGE_BYTES)
    paragraphs = extract(body, content_type)
    terms = " ".join(term for paragraph in paragraphs for term in _terms(paragraph))
    return _Read(terms, packed(paragraphs, body, content_type), len(body))


def _parsed(root: Path, processes: int) -> Iterator[tuple[Page, _Read]]:
    busy: deque[tuple[Page, Future[_Read]]] = deque()
    skipped: Counter[str] = Counter()

    def finish_oldest() -> Iterator[tuple[Page, _Read]]:
        page, future = busy.popleft()
        try:
            yield page, parsed(future)
        except Unreadable as error:
            skipped[str(error)] += 1

    with parser_pool(processes) as pool:
        for page in stored_pages(root):
            if len(busy) >= PAGES_AHEAD * processes:
                yield from finish_oldest()
            busy.append((page, pool.schedule(_read, [page], timeout=PAGE_SECONDS)))
        while busy:
            yield from finish_oldest()
    for reason, count in skipped.items():
        log.warning(f"{root}: {count} files are not in the index: {reason}.")


def _build(root: Path, folder: Path, processes: int) -> None:
    schema = tantivy.SchemaBuilder()
    schema.add_text_field("terms", tokenizer_name="whitespace")
    schema.add_bytes_field("page", stored=True)
    with texts_file(folder).open("wb") as texts:
        writer = tantivy.Index(schema.build(), str(folder)).writer(WRITER_BYTES, 1)
        indexed = 0
        for page, read in progress(_parsed(root, processes), "pages indexed"):
            if read.paragraphs:
                page.parsed = keep(texts, read.paragraphs, read.page_bytes)
            document = tantivy.Document(terms=read.terms)
            document.add_bytes("page", json.dumps(msgspec.to_builtins(page)).encode())
            writer.add_document(document)
            indexed += 1
        writer.commit()
        writer.wait_merging_threads()
    if not indexed:
        raise NgraftError(
            f"{root}: no readable pages. Point search.pages at HTML, text, PDF, DOCX or WARC files."
        )


def ensure_index(root: Path, cache: Path, processes: int = 1) -> Path:
    """Return the folder of the index of `root`, built unless the cache has it."""
    root = Path(os.path.abspath(root))
    folder = cache / "index" / f"v{FORMAT}" / fingerprint([str(root), digest(root)])
    with locked(folder.with_suffix(".lock")):
        if not (texts_file(folder).exists() and is_intact(folder / SEAL)):
            remove(folder)
            with atomic_path(folder) as partial:
                partial.mkdir()
                _build(root, partial, processes)
                write_seal(partial / SEAL, files_below(partial))
    return folder


class Local(Engine):
    @cached_property
    def _folder(self) -> Path:
        return ensure_index(Path(self.settings.pages or ""), self.searcher.cache)

    @cached_property
    def _index(self) -> tantivy.Index:
        return tantivy.Index.open(str(self._folder))

    @cached_property
    def _stored(self) -> Callable[[int, int], Page]:
        searcher = self._index.searcher()

        @lru_cache(1 << 16)  # most pages answer several queries
        def stored(segment: int, number: int) -> Page:
            fields = json.loads(searcher.doc(tantivy.DocAddress(segment, number))["page"][0])
            if fields.get("parsed"):
                fields["parsed"]["file"] = texts
            # A path as the config gives it still holds when the project has moved.
            fields["file"] = given + fields["file"].removeprefix(root)
            return msgspec.convert(fields, Page)

        texts = str(texts_file(self._folder))
        given = self.settings.pages or ""
        root = os.path.abspath(given)
        return stored

    def search(self, query: str, count: int) -> list[Page]:
        """Return the pages with any or all of the words, ranked by BM25 with a phrase bonus."""
        schema = self._index.schema
        searcher = self._index.searcher()
        terms = _terms(query)
        clauses = [Query.term_query(schema, "terms", term) for term in terms]
        if len(terms) > 1:
            clauses.append(Query.phrase_query(schema, "terms", [*terms]))
        occurrences = [(Occur.Should, clause) for clause in clauses]
        required = query.split() if self.settings.match == "all" else []
        for parts in filter(None, map(_terms, required)):
            word = (
                Query.phrase_query(schema, "terms", [*parts])
                if len(parts) > 1
                else Query.term_query(schema, "terms", parts[0])
            )
            occurrences.append((Occur.Must, Query.const_score_query(word, 0)))
        wanted = Query.boolean_query(occurrences)
        # Ties fall by the layout of the index, so take all of them and order them by URL.
        limit = 2 * count
        while True:
            found = searcher.search(wanted, limit, count=False).hits
            hits = [(-round(score, 3), address) for score, address in found]
            if len(hits) < limit or hits[-1][0] != hits[count - 1][0]:
                break
            limit *= 4
        cut = hits[:count][-1][0] if hits else 0
        ranked = [
            (score, self._stored(address.segment_ord, address.doc))
            for score, address in hits
            if score <= cut
        ]
        ranked.sort(key=lambda hit: (hit[0], hit[1].url))
        return [copy(page) for _, page in ranked[:count]]
