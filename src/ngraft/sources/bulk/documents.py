"""Streaming the documents of JSONL and Parquet files, in pieces that jobs can share out."""

import codecs
import io
import json
import os
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, NamedTuple

import msgspec

from ngraft.errors import NgraftError
from ngraft.settings.sources import HUB
from ngraft.util.files import COMPRESSED_SUFFIXES, files_below, inner_suffix, open_input
from ngraft.util.notes import examples, note

SUFFIXES = (".jsonl", ".ndjson", ".json", ".parquet")
ABOUT_DATA = re.compile(
    r"(?:dataset_(?:infos?|dict)|state|config|croissant|stats|statistics)\.json"
)
MAX_LINE_BYTES = 50 << 20
LINES_TO_FIND_TEXT = 1000
ROWS_PER_BATCH = 256


class Document(NamedTuple):
    text: str
    url: object
    place: str  # its file, and its row or byte in it


@dataclass(frozen=True)
class FileRange:
    path: str
    column: str
    number: int = 0
    of: int = 1


def _hub() -> Any:
    from huggingface_hub import HfFileSystem

    return HfFileSystem()


def _open(path: str, mode: str = "rb") -> Any:
    return (
        io.BufferedReader(_hub().open(path, mode), 1 << 20)
        if path.startswith(HUB)
        else open(path, mode)
    )


def files_of(source: str) -> list[str]:
    if not source.startswith(HUB):
        found = [str(file) for file in files_below(source)] if os.path.isdir(source) else [source]
    else:
        try:
            names = _hub().glob(source) if "*" in source else _hub().find(source)
        except Exception as error:  # each version of the hub's client raises its own
            raise NgraftError(
                f"{source}: the hub does not list it ({type(error).__name__}). Check the path, "
                "the network and $HF_TOKEN."
            ) from None
        found = sorted(HUB + name for name in names)
    files = [file for file in found if inner_suffix(file) in SUFFIXES]
    about = [file for file in files if file != source and ABOUT_DATA.fullmatch(Path(file).name)]
    if about:
        note(f"{source}: skipped what only describes the data: {examples(Counter(about))}.")
    files = [file for file in files if file not in about]
    if not files:
        raise NgraftError(
            f"{source}: no JSONL or Parquet files. For pages and documents, use `engine: local`."
        )
    return files


def pieces_of(source: str, column: str, shards: int) -> list[FileRange]:
    """Return the pieces of a source. If it has few files per shard, uncompressed ones are cut."""
    files = files_of(source)
    pieces = []
    for file in files:
        parts = (
            1 if file.lower().endswith(COMPRESSED_SUFFIXES) or len(files) >= 4 * shards else shards
        )
        pieces += [FileRange(file, column, number, parts) for number in range(parts)]
    return pieces


def _no_text(piece: FileRange, columns: object) -> NgraftError:
    return NgraftError(
        f"{piece.path}: no text in a column `{piece.column}` ({columns}). Give JSONL or Parquet, "
        "and name the column in search.column."
    )


def _named(columns: Any, name: str) -> str | None:
    return (
        name if name in columns else next((c for c in columns if c.lower() == name.lower()), None)
    )


def _text(value: Any) -> Any:
    """Return as a string what some writers store as bytes, or as a list of paragraphs."""
    if isinstance(value, bytes):
        with suppress(UnicodeDecodeError):
            return value.decode()
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return "\n".join(value)
    return value


def _parquet(piece: FileRange) -> Iterator[Document]:
    import pyarrow
    from pyarrow.parquet import ParquetFile

    try:
        with _open(piece.path) as stream:
            table = ParquetFile(stream, buffer_size=1 << 20, pre_buffer=False)
            names = table.schema_arrow.names
            if not (text := _named(names, piece.column)):
                raise _no_text(piece, f"it has {', '.join(names)}")
            columns = [text, *filter(None, [_named(names, "url")])]
            # Neighbouring groups, since the hub's client reads ahead.
            first, stop = (
                -(-table.num_row_groups * n // piece.of) for n in (piece.number, piece.number + 1)
            )
            for group in range(first, stop):
                batches = table.iter_batches(ROWS_PER_BATCH, [group], columns, use_threads=False)
                rows = (row for batch in batches for row in batch.to_pylist())
                for number, row in enumerate(rows):
                    url = row[columns[1]] if columns[1:] else None
                    yield Document(_text(row[text]), _text(url), f"{piece.path}#{group}.{number}")
    except pyarrow.ArrowException as error:
        raise NgraftError(
            f"{piece.path}: not a whole Parquet file ({error}). Copy it again."
        ) from None


def _lines(stream: IO[bytes], piece: FileRange) -> Iterator[tuple[int, bytes]]:
    """Yield the lines that start in the piece's share of the bytes, with their offsets."""
    head = stream.peek(4)[:4]  # type: ignore[attr-defined]
    start = 0
    stop = None
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in head:
        raise NgraftError(f"{piece.path}: it is UTF-16 or not text. Save it as UTF-8.")
    if piece.of > 1 and isinstance(stream, io.BufferedReader):
        size = stream.seek(0, os.SEEK_END)
        start = size * piece.number // piece.of
        stop = size * (piece.number + 1) // piece.of
        stream.seek(max(start - 1, 0))
        start += len(stream.readline(MAX_LINE_BYTES)) - 1 if start else 0
    elif piece.number:  # compressed, though its name does not say so
        return
    while (stop is None or start < stop) and (line := stream.readline(MAX_LINE_BYTES)):
        if len(line) == MAX_LINE_BYTES:
            raise NgraftError(
                f"{piece.path}: a line is longer than {MAX_LINE_BYTES >> 20} MB. Give one "
                "document per line."
            )
        yield start, line
        start += len(line)


def _record(line: bytes) -> Any:
    with suppress(ValueError, RecursionError):
        return msgspec.json.decode(line)
    with suppress(ValueError, RecursionError):  # it takes a BOM, NaN and lone surrogates
        return json.loads(line)
    return None


def _jsonl(piece: FileRange, skipped: Counter[str]) -> Iterator[Document]:
    read = 0
    found = False
    columns = "its lines are not JSON objects in UTF-8"
    with open_input(piece.path, _open) as stream:
        for offset, line in _lines(stream, piece):
            if line.isspace():
                continue
            record = _record(line)
            if not isinstance(record, dict):
                skipped["not a JSON object in UTF-8"] += 1
            elif name := _named(record, piece.column):
                found = True
                yield Document(_text(record[name]), record.get("url"), f"{piece.path}#{offset}")
            elif [*record] != ["index"]:  # Wikipedia's dumps have such a line before each page
                skipped[f"no column `{piece.column}`"] += 1
                columns = f"it has {', '.join(record)[:200]}"
            read += 1
            if read == LINES_TO_FIND_TEXT and not found:
                break
    if read and not found and not piece.number:
        raise _no_text(piece, columns)


def _unreachable(path: str, error: OSError) -> NgraftError:
    """Name a failure to get at a file. The hub's client raises its HTTP errors as OSError."""
    if not path.startswith(HUB):
        return NgraftError(f"{path}: cannot be read ({error}). Check the file, or copy it again.")
    status = getattr(getattr(error, "response", None), "status_code", None)
    if status in (401, 403):
        return NgraftError(
            f"{path}: the hub refuses it (HTTP {status}). Accept the data set's terms on its page, "
            "and set $HF_TOKEN."
        )
    return NgraftError(
        f"{path}: the hub did not deliver it ({status or type(error).__name__}). Check the "
        "network, and run again; finished files are not scanned again."
    )


def documents(piece: FileRange, skipped: Counter[str]) -> Iterator[Document]:
    is_parquet = Path(piece.path).suffix.lower() == ".parquet"
    try:
        for document in _parquet(piece) if is_parquet else _jsonl(piece, skipped):
            if isinstance(document.text, str) and document.text:
                yield document
            else:
                skipped[
                    "bytes that are not UTF-8" if isinstance(document.text, bytes) else "no text"
                ] += 1
    except (OSError, NgraftError) as error:
        cause = error if isinstance(error, OSError) else error.__cause__
        if isinstance(cause, OSError):
            raise _unreachable(piece.path, cause) from cause
        raise
