"""The record that travels through the page stages. Each stage fills in its own fields."""

import json
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import msgspec

from ngraft.util.events import is_watched
from ngraft.util.files import open_input, open_output
from ngraft.util.progress import progress

# Shown in place of the query, for pages that no query found.
LIST_LABELS = {"urls": "(URL list)", "corpus": "(corpus scan)", "links": "(links followed)"}


class Paragraph(msgspec.Struct, array_like=True, gc=False):
    text: str
    sentences: list[str] = []
    language: str = ""  # fastText's best label
    confidence: float = 0.0
    size: float = 0.0  # in words, roughly
    digit_share: float = 0.0
    han_share: float = 0.0
    strange_letters: bool = False  # has letters that the seed lacks
    logprob: float = 0.0  # under the seed's model
    unigram_scores: list[float] = []  # per window, or one for all


@dataclass(frozen=True)
class Parsed:
    """Where an index keeps the paragraphs of a page."""

    file: str
    offset: int
    size: int
    page_bytes: int


@dataclass
class Page:
    url: str
    site: str
    trusted: bool = False  # named by the user, so that it may lie on a private address
    file: str | None = None  # where a local page is stored
    offset: int | None = None  # of its record, if that file is a WARC
    parsed: Parsed | None = None
    dropped: str | None = None  # the reason
    dropped_in: str | None = None  # the stage
    excerpt: str = ""
    fetch_seconds: float = 0.0
    raw_length: int = 0  # characters as extracted
    paragraphs: list[Paragraph] = field(default_factory=list)
    language: str | None = None
    language_score: float | None = None  # fastText's confidence in the target language
    unigram_score: float | None = None
    perplexity: float | None = None
    clean_length: int = 0  # characters after normalising and filtering
    relevance: float | None = None
    tier: int | None = None
    words_gained: int = 0

    @property
    def sentences(self) -> list[str]:
        return [sentence for paragraph in self.paragraphs for sentence in paragraph.sentences]

    def drop(self, reason: str) -> "Page":
        self.dropped = reason
        self.paragraphs = []
        return self


def _line(page: Page, stage: str) -> bytes:
    if page.dropped and not page.dropped_in:
        page.dropped_in = stage
    try:
        return msgspec.json.encode(page) + b"\n"
    except UnicodeEncodeError:  # a lone surrogate
        line = json.dumps(msgspec.to_builtins(page), ensure_ascii=False)
        return f"{line}\n".encode(errors="replace")


def write_pages(path: Path, pages: Iterable[Page], stage: str) -> None:
    with open_output(path) as stream:
        for page in pages:
            stream.write(_line(page, stage))


def read_pages(*paths: Path) -> Iterator[Page]:
    for path in paths:
        with open_input(path) as stream:
            yield from map(msgspec.json.Decoder(Page).decode, stream)


def read_with_progress(path: Path) -> Iterator[Page]:
    """Read a file's pages, with a progress display.

    Counting the pages first costs a little, so it is done only if someone is watching.
    """
    with open_input(path) as stream:
        total = sum(1 for _ in stream) if is_watched() else None
    return progress(read_pages(path), "pages", total)
