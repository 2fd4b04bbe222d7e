"""Turning fetched pages into paragraphs, within what is left of each page's time."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.settings.sources import ExtractSettings
from ngraft.settings.text import TextFormat
from ngraft.sources.archive import read_stored
from ngraft.sources.http.cache import Cache
from ngraft.sources.indexed_paragraphs import kept_paragraphs
from ngraft.sources.page import Page, Paragraph
from ngraft.sources.parser_pool import parsed, parser_pool
from ngraft.text.encoding.decoding import decode
from ngraft.text.formats.account import Unreadable
from ngraft.text.formats.detection import HTML_SUFFIXES, MARKUP_SUFFIXES, read_text_file
from ngraft.text.formats.documents import MAX_NESTING, extract, is_packaged
from ngraft.util.files import PathLike, inner_suffix, read_bytes

MIN_PARSE_SECONDS = 1.0
EXCERPT_LENGTH = 140
MAX_FILE_BYTES = 100 << 20
MAX_FILE_SECONDS = 60


@dataclass(frozen=True)
class Extractor:
    """Extracts the paragraphs of cached or stored pages, in a child process with a time limit."""

    settings: ExtractSettings
    language: str
    max_bytes: int
    timeout: float
    cache: Path

    def _paragraphs(self, page: Page) -> list[str]:
        settings = self.settings
        if page.file is not None:
            body, content_type = read_stored(page.file, page.offset, self.max_bytes)
        elif entry := Cache(self.cache, "pages").get(page.url):
            body = entry.body
            content_type = entry.metadata["type"]
        else:
            raise Unreadable("missing from the cache")
        if is_packaged(body) and not settings.documents:
            raise Unreadable("PDF and DOCX are switched off")
        tags = settings.tags if settings.method == "tags" else None
        return extract(body, content_type, self.language, tags, settings.max_nesting)

    def _kept(self, page: Page) -> list[str] | None:
        """The index's paragraphs, if these settings would give the same."""
        as_indexed = self.settings.method != "tags" and self.settings.max_nesting >= MAX_NESTING
        if as_indexed and page.parsed and page.parsed.page_bytes <= self.max_bytes:
            return kept_paragraphs(page.parsed)
        return None

    def extract(self, pages: Iterable[Page]) -> Iterator[Page]:
        with parser_pool() as pool:
            for page in pages:
                if not (page.dropped or page.paragraphs):  # the search may have read it
                    seconds = max(self.timeout - page.fetch_seconds, MIN_PARSE_SECONDS)
                    try:
                        if (paragraphs := self._kept(page)) is None:
                            paragraphs = parsed(
                                pool.schedule(self._paragraphs, [page], timeout=seconds)
                            )
                        _attach(page, paragraphs)
                    except Unreadable as error:
                        page.drop(str(error))
                yield page


def _attach(page: Page, paragraphs: list[str]) -> None:
    page.paragraphs = list(map(Paragraph, paragraphs))
    page.raw_length = sum(map(len, paragraphs))
    page.excerpt = " ".join(paragraphs[:9])[:EXCERPT_LENGTH]
    if not paragraphs:
        page.drop("no text")


def extract_text(
    path: PathLike,
    language: str | None = None,
    tags: Sequence[str] | None = None,
    encoding: str | None = None,
) -> list[str]:
    """The paragraphs of a document, of subtitles or of plain text; for HTML, its main text."""
    if inner_suffix(path) in MARKUP_SUFFIXES:
        return read_text_file(path, language, TextFormat(encoding=encoding)).lines
    data = read_bytes(path, MAX_FILE_BYTES)
    if encoding and not is_packaged(data):  # a byte-order mark overrules a page's own label
        data = decode(data, str(path), encoding=encoding).encode("utf-8-sig")
    content_type = "text/html" if inner_suffix(path) in HTML_SUFFIXES else ""
    try:
        with parser_pool() as pool:
            arguments = [data, content_type, language, tags]
            paragraphs = parsed(pool.schedule(extract, arguments, timeout=MAX_FILE_SECONDS))
        if not paragraphs:
            raise Unreadable("no text" if data.strip() else "the file is empty")
    except Unreadable as error:
        raise NgraftError(
            f"{path}: {error}. Give HTML, PDF, DOCX, subtitles or plain text."
        ) from None
    return paragraphs
