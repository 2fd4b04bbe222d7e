"""Tables as spreadsheets save them: any separator, a title above the header, empty rows."""

import csv
import io
import re
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.text.encoding.composing import composed

SHEET_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".psv", *SHEET_SUFFIXES)
SEPARATORS = "\t;,|"
MAX_TITLE_ROWS = 10
MAX_LINES_PER_ROW = 1000
MAX_STRAY_QUOTES = 50
MAX_SHEET_BYTES = 256 << 20
# Best first. A plural counts too.
TEXT_COLUMNS = (
    "sentence", "text", "transcript", "transcription", "term", "keyword", "phrase", "word",
    "raw transcription", "normalized text", "utterance", "content", "caption", "reference",
    "ref", "ground truth", "message", "body", "hypothesis", "pred text", "prediction",
    "satz", "begriff", "wort", "texte", "terme", "mot", "texto", "frase", "término",
    "palabra", "věta", "termín", "pojem", "slovo",
    "текст", "термин", "слово", "文本", "术语", "关键词",
)  # fmt: skip
TERM_COLUMNS = (
    "term", "keyword", "phrase", "word", "begriff", "terme", "término", "termín", "термин",
)  # fmt: skip
# What a recogniser wrote, in a file that may hold the reference too.
PREDICTION_COLUMNS = (
    "pred text", "prediction", "predicted text", "predicted", "pred", "pred str", "hypothesis",
    "hypotheses", "hyp", "hyp text", "hypo", "asr text", "asr output", "asr", "recognized",
    "recognised", "decoded",
)  # fmt: skip
AUDIO_COLUMNS = (
    "audio filepath", "audio", "path", "file", "file name", "filename", "wav", "wav filename",
    "audio path",
)  # fmt: skip
ID_COLUMNS = ("utterance id", "utt id", "utt", "id", "key")
RULE = re.compile(r":?-+:?")
TOTALS = ("total", "grand total", "sum", "summe", "celkem", "итого")
Row = tuple[int, list[str]]  # with its line number


def column_key(name: str) -> str:
    """The form in which column names are compared."""
    return " ".join(re.split(r"[\s_-]+", name.strip(" :*").casefold()))


def find_column(header: list[str], names: Collection[str]) -> int | None:
    """The index of the column with the first of `names` that the header has, or its plural."""
    keys = list(map(column_key, header))
    wanted = (column_key(name) + plural for name in names for plural in ("", "s"))
    return next((keys.index(key) for key in wanted if key in keys), None)


@dataclass(frozen=True)
class Table:
    header: list[str]  # empty if there is none
    rows: list[Row]
    margins: Sequence[Row] = ()  # titles, totals and repeats of the header

    def cells(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for _, row in self.rows]

    def named(self, names: Collection[str]) -> list[str] | None:
        """The cells of the column that has one of the names, if there is such a column."""
        column = find_column(self.header, names)
        return None if column is None else self.cells(column)


def _tidy(rows: list[tuple[int, list[object]]]) -> list[Row]:
    """The rows that are not empty, with each cell as trimmed text."""

    def text(cell: object) -> str:
        written = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell)
        return composed(re.sub(r"[ \t\r\n]+", " ", written).strip())

    tidy = ((number, list(map(text, row))) for number, row in rows)
    return [(number, row) for number, row in tidy if any(row)]


def sheet_rows(data: bytes, path: Path) -> list[list[Row]]:
    """The rows of each sheet of a spreadsheet, leaving out empty sheets."""
    import zipfile

    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if zipfile.is_zipfile(io.BytesIO(data)):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                if sum(part.file_size for part in archive.infolist()) > MAX_SHEET_BYTES:
                    raise NgraftError(
                        f"{path}: over {MAX_SHEET_BYTES >> 20} MB unpacked. Split it."
                    )
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names]
    except (CalamineError, zipfile.BadZipFile) as error:
        raise NgraftError(
            f"{path}: not a readable spreadsheet ({error}). Save it as CSV."
        ) from error
    return [rows for sheet in sheets if (rows := _tidy(list(enumerate(sheet, 1))))]  # type: ignore[arg-type]


def _swallows_rows(cell: str, separator: str) -> bool:
    """Whether a cell of several lines is really rows, between two stray quotation marks."""
    bare = re.compile(re.escape(separator) + ("" if separator == "\t" else r"(?!\s|$)"))
    return "\n" in cell and len(bare.findall(cell)) >= max(len(re.findall(r"\n.", cell)), 1)


def _stray_quoted(line: str, separator: str) -> list[str]:
    """Split one line whose quotation marks do not pair up."""
    between = re.escape(separator)
    whole_cell = rf' *"(.*?)"(?={between}|$)|([^{between}]*)'
    cells = re.finditer(rf"(?:^|{between})(?:{whole_cell})", line.rstrip("\n"))
    # In Common Voice's tables, a quotation mark is only a character.
    is_plain = separator == "\t" or line.count('"') > MAX_STRAY_QUOTES
    return line.split(separator) if is_plain else [cell[1] or cell[2] or "" for cell in cells]


def _records(lines: list[str], separator: str) -> Iterator[tuple[int, list[object]]]:
    """Yield the rows with their line numbers. A faulty one has no effect on the others."""
    csv.field_size_limit(1 << 28)
    place = 0
    while place < len(lines):
        rest = map(lines.__getitem__, range(place, min(place + MAX_LINES_PER_ROW, len(lines))))
        reader = csv.reader(rest, delimiter=separator, strict=True, skipinitialspace=True)
        try:
            row = next(reader)
        except csv.Error:
            row = None
        size = reader.line_num
        if row is None or (size > 1 and any(_swallows_rows(cell, separator) for cell in row)):
            row = _stray_quoted(lines[place], separator)
            size = 1
        yield place + 1, [*row]
        place += size


def _split(lines: list[str], separator: str) -> list[Row]:
    return _tidy(list(_records(lines, separator)))


def text_rows(text: str, names: Collection[str], separators: str = SEPARATORS) -> list[Row]:
    """Split at the separator that gives a header with one of the names, or the most even rows."""
    lines = [f"{line}\n" for line in text.split("\n")]
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?\s*', lines[0])):
        lines[0] = "\n"
        separators = declared[1]

    def merit(separator: str) -> tuple[bool, float]:
        rows = _split(lines[:200], separator)
        widths = Counter(len(row) for _, row in rows)
        width, even_rows = widths.most_common(1)[0] if rows else (0, 0)
        top = (row for _, row in rows[:MAX_TITLE_ROWS])
        header = next((row for row in top if find_column(row, names) is not None), [])
        return len(header) > 1, even_rows / len(rows) if width > 1 else 0

    separator = max(separators, key=merit)
    rows = _split(lines, separator)
    if separator == "|":  # Markdown rules off its header
        return [row for row in rows if not all(map(RULE.fullmatch, filter(None, row[1])))]
    return rows


def _is_total(cells: list[str]) -> bool:
    words = [column_key(cell) for cell in cells if any(map(str.isalpha, cell))]
    return len(words) == 1 and words[0] in TOTALS and any(map(str.isdigit, "".join(cells)))


def _filled_cells(row: list[str]) -> int:
    return sum(map(bool, row))


def with_header(rows: list[Row], names: Collection[str]) -> Table | None:
    """The table under the first row that has one of the names. Title rows above it are left out."""
    width = max((_filled_cells(row) for _, row in rows[: 2 * MAX_TITLE_ROWS]), default=0)
    candidates = [
        n for n, (_, row) in enumerate(rows[:MAX_TITLE_ROWS]) if find_column(row, names) is not None
    ]
    if not candidates:
        return None
    # In a table of several columns, a row with a single cell is more likely its title.
    wide_enough = (n for n in candidates if _filled_cells(rows[n][1]) >= min(width, 2))
    place = next(wide_enough, candidates[0])
    header = rows[place][1]
    for _, row in rows[:place]:
        too_full_for_title = max(_filled_cells(header), 2)
        if len(row) < len(header):
            too_full_for_title += 1
        if _filled_cells(row) >= too_full_for_title:
            return None
    body = [row for row in rows[place + 1 :] if row[1] != header]  # printouts repeat it
    if len(header) > 1 and body and _is_total(body[-1][1]):
        body.pop()
    numbers = {rows[place][0], *(number for number, _ in body)}
    return Table(header, body, [row for row in rows if row[0] not in numbers])


def with_unknown_header(rows: list[Row]) -> Table:
    """Find a header that names no column of text: by its `id`, or by a name above figures."""
    if (table := with_header(rows, ["id"])) and table.header[1:] and table.rows:
        return table
    first = rows[0][1]
    body = Table(first, rows[1:])
    are_names = all(len(cell.split()) <= 3 and not re.search(r"[\d.?!]", cell) for cell in first)
    has_figures = (
        name and all(re.fullmatch(r"\S*\d\S*", cell) for cell in body.cells(column))
        for column, name in enumerate(first)
    )
    is_header = len(first) > 1 and len(rows) > 2 and are_names and any(has_figures)
    return body if is_header else Table([], rows)


def stacked(sheets: Sequence[Table], names: Collection[str]) -> Table:
    """Make one table of sheets, each with a column of one of the names, in the first's layout."""
    first, *others = sheets
    rows = list(first.rows)
    margins = list(first.margins)
    for sheet in others:
        columns = [sheet.named([name]) or [""] * len(sheet.rows) for name in first.header]
        columns[find_column(first.header, names) or 0] = sheet.named(names) or []
        cells = map(list, zip(*columns, strict=True))
        rows += zip((number for number, _ in sheet.rows), cells, strict=True)
        margins += [(0, sheet.header), *sheet.margins]
    return Table(first.header, rows, margins)


def without_overflow(table: Table, column: int) -> tuple[Table, list[int]]:
    """Join a row's surplus cells into one column. Return the numbers of such rows too."""
    widths = Counter(len(row) for _, row in table.rows)
    width = len(table.header) or max(widths, key=lambda size: (widths[size], -size))
    column = min(column, width - 1) % width
    rows = []
    overfull = []
    for number, row in table.rows:
        if any(row[width:]):
            stop = column + len(row) - width + 1
            row = [*row[:column], ", ".join(row[column:stop]), *row[stop:]]
            overfull.append(number)
        rows.append((number, row))
    return replace(table, rows=rows), overfull


def wordy_columns(rows: list[Row]) -> list[int]:
    """The columns that mostly hold words, unlike ids, paths and figures."""
    table = Table([], rows[:200])

    def has_words(cell: str) -> bool:
        return any(map(str.isalpha, cell)) and (" " in cell or not re.search(r"[\d_/]|\.\w", cell))

    columns = range(max(len(row) for _, row in table.rows))
    return [c for c in columns if 2 * sum(map(has_words, table.cells(c))) > len(table.rows)]
