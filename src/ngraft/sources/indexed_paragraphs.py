"""The paragraphs that an index keeps, so that a run need not parse its pages again."""

from pathlib import Path
from typing import IO

import msgspec
from backports import zstd

from ngraft.sources.page import Parsed
from ngraft.text.formats.documents import is_html, is_packaged
from ngraft.util.code_version import code_version

COMPRESSION: dict[int, int] = {
    zstd.CompressionParameter.compression_level: 1,
    zstd.CompressionParameter.checksum_flag: 1,
}


def texts_file(index: Path) -> Path:
    """Return an index's file of paragraphs. What another version of the parser kept is not used."""
    return index / f"texts-{code_version('ngraft.text.formats.documents')}"


def packed(paragraphs: list[str], body: bytes, content_type: str) -> bytes | None:
    """Compress a page's paragraphs if it is HTML in UTF-8, which reads alike in any language."""
    try:
        if not is_packaged(body) and is_html(body.decode(), content_type):
            return zstd.compress(msgspec.json.encode(paragraphs), options=COMPRESSION)
    except UnicodeError:
        pass
    return None


def keep(texts: IO[bytes], frame: bytes, page_bytes: int) -> Parsed:
    offset = texts.tell()
    size = texts.write(frame)
    return Parsed(file="", offset=offset, size=size, page_bytes=page_bytes)


def kept_paragraphs(place: Parsed) -> list[str] | None:
    try:
        with open(place.file, "rb") as texts:
            texts.seek(place.offset)
            return msgspec.json.decode(zstd.decompress(texts.read(place.size)), type=list[str])
    except (OSError, zstd.ZstdError, msgspec.DecodeError):
        return None
