"""Pages that are already on disk: files in a folder, and the records of WARC files."""

import logging
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from warcio.archiveiterator import ArchiveIterator

from ngraft.errors import NgraftError
from ngraft.sources.http.addresses import site_of
from ngraft.sources.page import Page
from ngraft.text.formats.account import Unreadable
from ngraft.text.formats.detection import HTML_SUFFIXES, OTHER_SUFFIXES
from ngraft.util.files import files_below, inner_suffix, open_input

log = logging.getLogger(__name__)
DOCUMENT_SUFFIXES = (*HTML_SUFFIXES, *OTHER_SUFFIXES, ".md", ".rst", ".stm", ".trn", ".phxstm")
WARC_SUFFIXES = (".warc", ".wet")
OTHER_COLLECTIONS = {
    **dict.fromkeys((".jsonl", ".ndjson", ".parquet"), "`engine: corpus` reads them."),
    ".zim": "`engine: zim` reads one.",
    ".warc.zst": "Unpack them with zstd.",
    ".wacz": "Unzip them; the WARC files are inside.",
}


def _has_page(record: Any) -> bool:
    if record.rec_type == "response":
        return bool(record.http_headers) and record.http_headers.get_statuscode() == "200"
    return record.rec_type in ("conversion", "resource")


def _warc_pages(path: Path) -> Iterator[Page]:
    with path.open("rb") as stream:
        records = ArchiveIterator(stream)
        try:
            for record in records:
                url = record.rec_headers.get_header("WARC-Target-URI", "")
                if _has_page(record) and (site := site_of(url)):
                    yield Page(url, site, file=str(path), offset=records.get_record_offset())
        except Exception as error:  # warcio raises plain Exception for some faults
            if "non-chunked gzip" in str(error):
                raise NgraftError(
                    f"{path}: compressed as a whole, so its records cannot be looked up. "
                    "Unpack it, or run `warcio recompress` on it."
                ) from error
            log.warning(f"{path}: damaged WARC; using the records before the damage.")


def stored_pages(root: Path) -> Iterator[Page]:
    """Every page under a folder, or in one file. A file's site is its top folder."""
    skipped = Counter[str]()
    for path in files_below(root) if root.is_dir() else [root]:
        if path.name.lower().endswith(".warc.zst"):
            skipped[".warc.zst"] += 1
        elif inner_suffix(path) in WARC_SUFFIXES:
            yield from _warc_pages(path)
        elif inner_suffix(path) in DOCUMENT_SUFFIXES:
            folders = path.relative_to(root).parts[:-1]
            yield Page(path.as_uri(), folders[0] if folders else root.name, file=str(path))
        elif (kind := inner_suffix(path)) in OTHER_COLLECTIONS:
            skipped[kind] += 1
    for kind, count in skipped.items():
        log.warning(f"{root}: skipped {count:,} {kind} files. {OTHER_COLLECTIONS[kind]}")


def read_stored(file: str, offset: int | None, max_bytes: int) -> tuple[bytes, str]:
    """A page's bytes and content type."""
    try:
        if offset is None:
            with open_input(file) as stream:
                body = stream.read(max_bytes + 1)
            content_type = "text/html" if inner_suffix(file) in HTML_SUFFIXES else ""
        else:
            with open(file, "rb") as stream:
                stream.seek(offset)
                record = next(ArchiveIterator(stream))
                body = record.content_stream().read(max_bytes + 1)
            headers = record.http_headers or record.rec_headers
            content_type = headers.get_header("Content-Type", "")
    except (NgraftError, OSError) as error:
        raise Unreadable("file unreadable") from error
    if len(body) > max_bytes:
        raise Unreadable("too large")
    return body, content_type
