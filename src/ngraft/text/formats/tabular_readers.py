"""The readers of tables and of JSON records: which column is the text, and what names each row."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from pathlib import PurePosixPath

from ngraft.errors import NgraftError
from ngraft.text.formats import tables
from ngraft.text.formats.account import Account, LeftOut, UnclearLayout
from ngraft.text.formats.cell_text import is_chat, spoken_cells
from ngraft.text.formats.dialogue import read_dialogue
from ngraft.text.formats.json_records import (
    drop_runners_up,
    find_records,
    is_empty_text,
    is_text_by_id,
    parse_json,
    records_table,
    strings_in,
)
from ngraft.text.formats.layout import run_together
from ngraft.text.formats.source import Source, TextFile
from ngraft.text.formats.tables import AUDIO_COLUMNS, ID_COLUMNS, TERM_COLUMNS, Row, Table
from ngraft.text.formats.transcript_readers import read_plain
from ngraft.text.formats.utterance_ids import have_ids
from ngraft.util.files import inner_suffix

MIN_SPEECH_WORDS = 3  # in a row without text, for that to be worth a warning


def _row_names(table: Table, column: int) -> list[str] | None:
    files = table.named(AUDIO_COLUMNS)
    ids = table.named(ID_COLUMNS)
    if not table.header and column and have_ids([f"{key} ." for key in table.cells(0)]):
        ids = table.cells(0)
    # File names make better ids than row numbers.
    if not files or (ids and not all(map(str.isdecimal, ids))):
        return ids
    stems = [PurePosixPath(file.replace("\\", "/")).stem for file in files]
    names = stems if len(set(stems)) == len(set(files)) else files
    if len(set(names)) < len(names) and (starts := table.named(("offset", "start"))):
        return [f"{name}-{start}" for name, start in zip(names, starts, strict=True)]
    return names


def _id_fault(table: Table, ids: Sequence[str]) -> str | None:
    seen = set[str]()
    for (number, _), key in zip(table.rows, ids, strict=True):
        if not key or key in seen:
            problem = f"the id {key} is repeated" if key else "it has no id"
            return f"row {number}: {problem}. Give each row an id of its own."
        seen.add(key)
    return None


def _from_table(
    table: Table, column: int, format_name: str, what: str, account: Account
) -> TextFile:
    """Return the text in a table's column, with ids if the table has a unique one for every row."""
    heading = table.header[column] if column < len(table.header) else None
    name = column + 1 if heading is None else repr(heading)
    texts, markup = spoken_cells(table, column)
    left_out = [*account.left_out, *markup]
    ids = _row_names(table, column)
    starts = table.named(("start", "start time", "begin"))
    has_files = table.named(AUDIO_COLUMNS) is not None
    timed = not has_files and (starts is not None or (format_name == "json" and not ids))
    if timed and (dialogue := read_dialogue(texts, timed=True)):
        texts = dialogue.lines if is_chat(table) else run_together(dialogue.lines)
        left_out += dialogue.left_out
        ids = None
    fault = ids and _id_fault(table, ids)
    return TextFile(
        format_name,
        f"{what}, column {name}",
        texts,
        replace(account, left_out=left_out),
        None if fault else ids,
        timed,
        terms=tables.find_column(table.header, TERM_COLUMNS) == column,
        table=table,
        heading=heading,
        id_fault=fault or None,
    )


def _no_column(source: Source, cells: list[str]) -> NgraftError:
    problem = (
        f"it has no column {source.column!r}"
        if source.column
        else "no header says which column is the text"
    )
    return UnclearLayout(
        f"{source.path}: {problem}; it starts with {', '.join(map(repr, cells))[:200]}",
        "Name the column or its number with --column or reading.column, or head it `text` or "
        "`term`.",
    )


def _is_running_text(source: Source, rows: list[list[str]]) -> bool:
    """Whether a supposed table is sentences, whose commas are only punctuation.

    Such commas give one row, or uneven ones, or are followed by spaces.
    """
    if source.column or inner_suffix(source.path) in tables.SHEET_SUFFIXES:
        return False
    width, rows_of_usual_width = Counter(map(len, rows)).most_common(1)[0]
    even = width > 1 and rows_of_usual_width > max(1, 0.6 * len(rows))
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


def _unnamed_column(source: Source, table: Table) -> int:
    rows = [row for _, row in table.rows]
    if source.column and source.column.isdecimal():
        column = int(source.column) - 1
    else:
        wordy = tables.wordy_columns(table.rows)
        ambiguous = len(wordy) != 1 and not _are_twins(table, wordy) and max(map(len, rows)) > 1
        if source.column or ambiguous:
            fullest = max(rows[: tables.MAX_TITLE_ROWS], key=lambda row: sum(map(bool, row)))
            raise _no_column(source, table.header or fullest)
        column = wordy[-1] if wordy else 0
    if column < 0 or not any(table.cells(column)):
        raise _no_column(source, rows[0])
    return column


def _joined(rows: Sequence[Row]) -> list[str]:
    return [" ".join(filter(None, row)) for _, row in rows]


def _account(table: Table, column: int, offered: list[str], more: list[LeftOut]) -> Account:
    """Account for the cells beside the text, and for the rows that have no text."""
    others = [(number, [*row[:column], *row[column + 1 :]]) for number, row in table.rows]
    textless = [row for row, text in zip(others, table.cells(column), strict=True) if not text]
    short = {number for number, row in table.rows if len(row) <= column}
    odd = [row for row in textless if row[0] in short or _is_speech(row[1])]
    numbered = [
        f"row {number}: {text}" for (number, _), text in zip(odd, _joined(odd), strict=True)
    ]
    left_out = [*more, LeftOut("rows with no text in that column", numbered, True)]
    shifted = (
        f"row {number}: {' '.join(row[:column])}"
        for number, row in table.rows
        if column < len(row) < len(table.header) and _is_speech(row[:column])
    )
    left_out.append(LeftOut("cells before the text in rows that are too short", [*shifted], True))
    split = (
        f"row {number}: {row[column + 1]}"
        for number, row in table.rows
        if row[column + 1 :] and _is_open_quote(row[column]) and " " in row[column + 1]
    )
    left_out.append(LeftOut("cells after a quotation mark that is not closed", [*split], True))
    return Account(offered, left_out, beside=[*_joined(others), *table.header])


def _is_open_quote(cell: str) -> bool:
    return cell.startswith('"') and cell.count('"') % 2 == 1


def _is_speech(cells: Sequence[str]) -> bool:
    return any(len(cell.split()) >= MIN_SPEECH_WORDS for cell in cells)


def read_table(source: Source) -> TextFile:
    is_workbook = inner_suffix(source.path) in tables.SHEET_SUFFIXES
    if is_workbook:
        sheets = tables.sheet_rows(source.data, source.path)
    else:
        sheets = [tables.text_rows(source.text, source.columns)]
    if not any(sheets):
        return TextFile("table", "an empty table", [], Account([]))
    found = [tables.with_header(rows, source.columns) for rows in sheets]
    what = (
        "a table" if len(sheets) == 1 else f"{sum(map(bool, found)) or 1} of {len(sheets)} sheets"
    )
    if headed := [table for table in found if table]:
        table = tables.stacked(headed, source.columns)
        is_numbered = source.column and source.column.isdecimal()
        named = tables.find_column(
            table.header, source.preferred_columns if is_numbered else source.columns
        )
        column = int(source.column or 1) - 1 if named is None else named
        if not 0 <= column < len(table.header):
            raise _no_column(source, table.header)
    else:
        table = found[0] = tables.with_unknown_header(sheets[0])
        if not table.header and _is_running_text(source, [row for _, row in sheets[0]]):
            return read_plain(source)
        column = _unnamed_column(source, table)
        what += "" if table.header else " with no header"
    is_terms = tables.find_column(table.header, TERM_COLUMNS) == column
    overfull: list[int] = []
    if not is_workbook:
        table, overfull = tables.without_overflow(table, -1 if is_terms else column)
    skipped = [row for rows, read in zip(sheets, found, strict=True) if not read for row in rows]
    more = [
        LeftOut("titles and totals", _joined(table.margins)),
        LeftOut("rows of sheets with no such column", _joined(skipped), True),
    ]
    offered = (
        [line for line in source.lines if not line.lstrip('"').startswith("sep=")]
        if not is_workbook
        else table.cells(column)
    )
    account = _account(table, column, offered, more)
    if overfull:
        guess = (
            f"{len(overfull):,} rows, such as row {overfull[0]}, have more cells than the others. "
            "Their extra separators are taken for part of the text, which should stand in quotes."
        )
        account = replace(account, guesses=[guess])
    return _from_table(table, column, "table", what, account)


def read_json(source: Source) -> TextFile:
    try:
        parsed = parse_json(source.text if source.lines else "[]")
    except ValueError as error:
        raise NgraftError(f"{source.path}, {error}: not JSON or JSON Lines. Correct it.") from None
    value = parsed.value
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return TextFile("json", "a JSON list", value, Account(value))
    runners_up = drop_runners_up(value)
    if is_text_by_id(value, source.known_ids):
        value = [{"id": key, source.columns[0]: text} for key, text in value.items()]
    if not (items := find_records(value, source.columns)):
        raise UnclearLayout(
            f"{source.path}: its JSON has no key {source.column or 'text'!r}",
            "Name the key of the text with --column or reading.column.",
        )
    table = records_table(items, source.columns, source.preferred_columns)
    key = table.header[0]
    textless = [
        f"record {number}: {' '.join(strings_in(item))}"
        for (number, row), item in zip(table.rows, items, strict=True)
        if not row[0] and not is_empty_text(item, key)
    ]
    left_out = [
        LeftOut("other alternatives", runners_up),
        LeftOut("lines that are not JSON", parsed.faulty_lines, True),
        LeftOut(f"records with no text under {key!r}", textless, True),
    ]
    # Beside the records there may be a summary of their text, or more records that were not found.
    inside = Counter(strings_in(items))
    outside = (Counter(strings_in(value)) - inside).elements()
    words = {word for text in table.cells(0) for word in text.split()}
    unread = [text for text in outside if _is_speech([text]) and not words.issuperset(text.split())]
    left_out.append(LeftOut("texts outside those records", unread, True))
    account = Account(table.cells(0), left_out)
    return _from_table(table, 0, "json", "JSON", account)
