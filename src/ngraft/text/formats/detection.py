"""Detecting the format of a user's text file, and extracting the spoken text from it.

No other module decides what such a file is.
"""

import html
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.text.encoding.decoding import COLOUR_CODE, MAX_TEXT_BYTES, decode, refuse_model
from ngraft.text.formats import documents, tables, transcripts
from ngraft.text.formats.dialogue import read_dialogue
from ngraft.text.formats.json_records import json_table, parse_json
from ngraft.text.formats.layout import run_together
from ngraft.text.formats.markdown import looks_like_markdown, markdown_paragraphs
from ngraft.text.formats.subtitles import is_subtitles, subtitle_paragraphs
from ngraft.text.formats.tables import AUDIO_COLUMNS, ID_COLUMNS, TEXT_COLUMNS, Table
from ngraft.text.formats.utterance_ids import have_ids, in_kaldi_folder
from ngraft.util.files import PathLike, inner_suffix, read_bytes
from ngraft.util.notes import examples

HTML_SUFFIXES = (".html", ".htm", ".xhtml")
BY_SUFFIX = {
    **dict.fromkeys(HTML_SUFFIXES, "document"),
    **dict.fromkeys(tables.TABLE_SUFFIXES, "table"),
    **dict.fromkeys((".json", ".jsonl", ".ndjson", ".json3"), "json"),
    **dict.fromkeys((".md", ".markdown"), "markdown"),
    **{f".{name}": name for name in ("stm", "trn", "ctm", "phxstm")},
}
OTHER_SUFFIXES = (
    "", ".txt", ".text", ".rst", ".srt", ".vtt", ".sbv", ".ass", ".ssa", ".ttml", ".pdf", ".docx",
)  # fmt: skip
SUFFIXES = (*BY_SUFFIX, *OTHER_SUFFIXES)
JSON_START = re.compile(r'\s*(?:\[\s*)?\{\s*"[^"\n]+"\s*:')
ENTITY = re.compile(r"&#?\w+;")
TERM_COLUMNS = (
    "term",
    "keyword",
    "phrase",
    "word",
    "begriff",
    "terme",
    "término",
    "termín",
    "термин",
)


@dataclass(frozen=True)
class TextFile:
    """The spoken text of a file, with the format that it was read in."""

    format: str
    described: str  # for "read as …"
    lines: list[str]
    ids: list[str] | None = None
    running: bool = False  # its lines are not utterances that another file's lines could match
    terms: bool = False  # its header or its format marks it as a list of terms
    numbered: transcripts.Lines = field(default_factory=list, repr=False)  # as in the file
    table: Table | None = field(default=None, repr=False)


@dataclass(frozen=True)
class _Source:
    """A file's bytes and the options for reading it. It is decoded only on demand."""

    path: Path
    data: bytes
    language: str | None
    column: str | None
    known_ids: Collection[str]
    usual_columns: Collection[str] = TEXT_COLUMNS

    @cached_property
    def text(self) -> str:
        text = unicodedata.normalize("NFC", decode(self.data, str(self.path), self.language))
        refuse_model(text, str(self.path))
        return text

    @cached_property
    def numbered(self) -> transcripts.Lines:
        """The lines that are neither blank nor `;;` comments, each with its number."""
        lines = enumerate(map(str.strip, self.text.split("\n")), 1)
        return [(number, line) for number, line in lines if line and not line.startswith(";;")]

    @cached_property
    def lines(self) -> list[str]:
        return [line for _, line in self.numbered]

    @property
    def columns(self) -> Collection[str]:
        """The names that the column of text may have."""
        return [self.column] if self.column and not self.column.isdecimal() else self.usual_columns


def _plain(source: _Source) -> TextFile:
    return TextFile("text", "plain text, with no ids", source.text.split("\n"))


def _kaldi(source: _Source) -> TextFile:
    table = transcripts.parse_table(source.numbered, str(source.path))
    example = f", such as {next(iter(table))}" if table else ""
    return TextFile("kaldi", f"lines that start with an id{example}", [*table.values()], [*table])


def _trn(source: _Source) -> TextFile:
    table = transcripts.parse_trn(source.numbered, str(source.path))
    return TextFile("trn", "TRN, with an id at each line's end", [*table.values()], [*table])


def _stm(source: _Source) -> TextFile:
    segments = transcripts.parse_stm(source.numbered, str(source.path))
    return TextFile("stm", "STM", [s.text for s in segments if not s.ignored], running=True)


def _ctm(source: _Source) -> TextFile:
    timed = transcripts.parse_ctm(source.numbered, str(source.path))
    channels = Counter(recording for recording, _ in timed)
    ids = [name if channels[name] == 1 else f"{name}-{channel}" for name, channel in timed]
    return TextFile(
        "ctm", "CTM", [" ".join(w.text for w in words) for words in timed.values()], ids
    )


def _phxstm(source: _Source) -> TextFile:
    # The lines are not stripped, because the last column may be empty.
    rows = [line for line in source.text.split("\n") if line.strip()]
    texts = [row.rsplit("\t", 1)[-1].strip() for row in rows]
    return TextFile("phxstm", "phxstm", texts, terms=not any("\t" in row.strip() for row in rows))


def _subtitles(source: _Source) -> TextFile:
    described = "subtitles, without their times, speakers and sounds"
    return TextFile("subtitles", described, subtitle_paragraphs(source.text), running=True)


def _as_dialogue(lines: list[str], certain: bool = False) -> TextFile | None:
    if not (dialogue := read_dialogue(lines, certain=certain)):
        return None
    left_out = []
    if dialogue.times:
        left_out.append(f"{dialogue.times:,} time stamps")
    if dialogue.speakers:
        left_out.append(f"the speakers {examples(Counter(dialogue.speakers))}")
    described = f"a transcript, without {' and '.join(left_out) or 'any speakers or times'}"
    return TextFile("dialogue", described, run_together(dialogue.lines), running=True)


def _markdown(source: _Source) -> TextFile:
    lines, listings = markdown_paragraphs(source.text)
    described = f"Markdown, without {listings} code listings" if listings else "Markdown"
    return _as_dialogue(lines) or TextFile("markdown", described, lines, running=True)


def _document(source: _Source) -> TextFile:
    try:
        lines = documents.extract(source.data, "text/html", source.language)
    except documents.Unreadable as error:
        raise NgraftError(
            f"{source.path}: {error}. Give the text as UTF-8, HTML, PDF or DOCX."
        ) from error
    kinds = {b"%P": "PDF, without running heads", b"PK": "DOCX"}
    described = kinds.get(source.data[:2], "HTML, without its menus and code listings")
    return _as_dialogue(lines) or TextFile("document", described, lines, running=True)


def _from_table(table: Table, column: int, format_name: str, what: str) -> TextFile:
    """The text in a table's column, with ids if the table has a unique one for every row."""
    name = repr(table.header[column]) if column < len(table.header) else column + 1
    files = table.named(AUDIO_COLUMNS)
    ids = table.named(ID_COLUMNS)
    if not table.header and column and have_ids([f"{key} ." for key in table.cells(0)]):
        ids = table.cells(0)
    # File names make better ids than row numbers.
    if not ids or (files and all(map(str.isdecimal, ids))):
        ids = files and [Path(file).stem for file in files]
    starts = table.named(("start", "start time", "begin"))
    timed = not files and (starts is not None or (format_name == "json" and not ids))
    texts = [
        COLOUR_CODE.sub("", ENTITY.sub(lambda m: html.unescape(m[0]), cell))
        for cell in table.cells(column)
    ]
    if timed and (dialogue := read_dialogue(texts, timed=True)):
        texts = run_together(dialogue.lines)
        ids = None
    usable_ids = ids if ids and all(ids) and len(set(ids)) == len(ids) else None
    terms = tables.find_column(table.header, TERM_COLUMNS) == column
    return TextFile(
        format_name, f"{what}, column {name}", texts, usable_ids, timed, terms, table=table
    )


def _column_of(table: Table, source: _Source) -> int | None:
    if source.column and source.column.isdecimal():
        return int(source.column) - 1
    return tables.find_column(table.header, source.columns)


def _no_column(source: _Source, cells: list[str]) -> NgraftError:
    problem = (
        f"it has no column {source.column!r}"
        if source.column
        else "no header says which column is the text"
    )
    return NgraftError(
        f"{source.path}: {problem}; it starts with {', '.join(map(repr, cells))[:200]}. Name the "
        "column or its number with --column or reading.column, or head it `text` or `term`."
    )


def _is_running_text(source: _Source, rows: list[list[str]]) -> bool:
    """Whether a supposed table is sentences, whose commas are only punctuation.

    Such commas give one row, or uneven ones, or are followed by spaces.
    """
    if source.column or inner_suffix(source.path) in tables.SHEET_SUFFIXES:
        return False
    rows_of_usual_width = Counter(map(len, rows)).most_common(1)[0][1]
    even = rows_of_usual_width > max(1, 0.6 * len(rows))
    spaced = all(line.count(",") == line.count(", ") > 0 for line in source.lines[:50])
    return max(map(len, rows)) > 1 and (not even or spaced)


def _are_twins(table: Table, columns: list[int]) -> bool:
    """Whether these are two columns that mostly hold the same text.

    LJ Speech's table has each sentence as written, and then with its numbers in words.
    """
    if len(columns) != 2:
        return False
    equal = sum(a == b for a, b in zip(*map(table.cells, columns), strict=True))
    return 2 * equal > len(table.rows)


def _table(source: _Source) -> TextFile:
    if inner_suffix(source.path) in tables.SHEET_SUFFIXES:
        sheets = tables.sheet_rows(source.data, source.path)
    else:
        sheets = [tables.text_rows(source.text, source.columns)]
    if not any(sheets):
        return TextFile("table", "an empty table", [])
    headed = [table for rows in sheets if (table := tables.with_header(rows, source.columns))]
    what = "a table" if len(sheets) == 1 else f"{len(headed) or 1} of {len(sheets)} sheets"
    if headed:
        parts = [_from_table(t, _column_of(t, source) or 0, "table", what) for t in headed]
        if len(parts) == 1:
            return parts[0]
        return replace(parts[0], lines=[line for part in parts for line in part.lines], ids=None)
    table = Table([], sheets[0])
    wordy = tables.wordy_columns(sheets[0])
    if (column := _column_of(table, source)) is None:
        rows = [row for _, row in table.rows]
        if _is_running_text(source, rows):
            return _plain(source)
        ambiguous = len(wordy) != 1 and not _are_twins(table, wordy) and max(map(len, rows)) > 1
        if source.column or ambiguous:
            fullest = max(rows[: tables.MAX_TITLE_ROWS], key=lambda row: sum(map(bool, row)))
            raise _no_column(source, fullest)
        column = wordy[-1] if wordy else 0
    if not any(table.cells(column)) or column < 0:
        raise _no_column(source, table.rows[0][1])
    return _from_table(table, column, "table", f"{what} with no header")


def _json(source: _Source) -> TextFile:
    try:
        value = parse_json(source.text) if source.lines else []
    except ValueError as error:
        raise NgraftError(f"{source.path}, {error}: not JSON or JSON Lines. Correct it.") from None
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return TextFile("json", "a JSON list", value)
    if not (table := json_table(value, source.columns)):
        raise NgraftError(
            f"{source.path}: its JSON has no key {source.column or 'text'!r}. Name the key of the "
            "text with --column or reading.column."
        )
    return _from_table(table, tables.find_column(table.header, source.columns) or 0, "json", "JSON")


READERS: dict[str, Callable[[_Source], TextFile]] = {
    "text": _plain,
    "kaldi": _kaldi,
    "trn": _trn,
    "stm": _stm,
    "ctm": _ctm,
    "phxstm": _phxstm,
    "subtitles": _subtitles,
    "dialogue": lambda source: _as_dialogue(source.lines, certain=True) or _plain(source),
    "table": _table,
    "json": _json,
    "markdown": _markdown,
    "document": _document,
}


def _has_header(source: _Source) -> bool:
    """Whether the text is a table with a header, whatever its suffix (Excel's "Unicode text")."""
    rows = tables.text_rows(source.text[:20_000], source.columns)
    table = tables.with_header(rows, source.columns)
    if not table or len(table.header) < 2 or not table.rows:
        return False
    return sum(len(row) == len(table.header) for _, row in table.rows) >= 0.8 * len(table.rows)


def _guessed(source: _Source) -> TextFile:
    """Read the file in the format that its suffix, or else its content, points to."""
    if name := BY_SUFFIX.get(inner_suffix(source.path)):
        return READERS[name](source)
    head = source.data[:2048].decode("latin-1")
    if documents.is_packaged(source.data) or documents.is_html(head):
        return _document(source)
    if not (lines := source.lines):
        return _plain(source)
    first_words = {line.split(maxsplit=1)[0] for line in lines}
    signs: dict[str, Callable[[], object]] = {
        "subtitles": lambda: is_subtitles(source.text),
        "json": lambda: JSON_START.match(source.text),
        "stm": lambda: transcripts.has_times(source.numbered, 3),
        "ctm": lambda: transcripts.has_times(source.numbered, 2),
        "trn": lambda: transcripts.is_trn(source.numbered, source.known_ids),
        "table": lambda: _has_header(source),
        "kaldi": lambda: (
            in_kaldi_folder(source.path)
            or 2 * sum(word in source.known_ids for word in first_words) > len(lines)
            or (have_ids(lines) and not first_words & {f"{w.rstrip(':')}:" for w in first_words})
        ),
    }
    if name := next((name for name, shown in signs.items() if shown()), None):
        return READERS[name](source)
    if dialogue := _as_dialogue(lines):
        return dialogue
    return _markdown(source) if looks_like_markdown(source.text) else _plain(source)


def read_list_file(
    path: PathLike,
    language: str | None,
    chosen: TextFormat | None,
    columns: Collection[str],
    max_bytes: int,
) -> TextFile:
    """Read a file that is known to be a list, so that nothing in it is taken for an id."""
    column = chosen.column if chosen else None
    source = _Source(Path(path), read_bytes(path, max_bytes), language, column, (), columns)
    by_suffix = BY_SUFFIX.get(inner_suffix(path))
    if by_suffix in ("table", "json", "document"):
        return READERS[by_suffix](source)
    if documents.is_packaged(source.data):
        return _document(source)
    if JSON_START.match(source.text):
        return _json(source)
    return _table(source) if _has_header(source) else _plain(source)


def read_text_file(
    path: PathLike,
    language: str | None,
    chosen: TextFormat | None = None,
    known_ids: Collection[str] = (),
) -> TextFile:
    """Read a file in the `chosen` format, or in the one that is detected.

    `known_ids` are the utterance ids of the file that this one is to be matched with.
    """
    chosen = chosen or TextFormat()
    source = _Source(
        Path(path), read_bytes(path, MAX_TEXT_BYTES), language, chosen.column, known_ids
    )
    text_file = READERS.get(chosen.format, _guessed)(source)
    return (
        replace(text_file, numbered=source.numbered)
        if text_file.format in ("stm", "ctm")
        else text_file
    )
