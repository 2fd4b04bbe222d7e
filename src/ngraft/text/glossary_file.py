"""Adding to the user's glossary. Its own rows, columns and comments stay."""

import csv
import io
from collections.abc import Sequence
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.text.encoding.decoding import decode
from ngraft.text.formats.cells import plain_cell, safe_cell
from ngraft.text.formats.tables import SEPARATORS, TERM_COLUMNS, find_column
from ngraft.text.glossary import read_glossary
from ngraft.text.term_lists.columns import WANTED_COLUMNS, WEIGHT_COLUMNS
from ngraft.text.term_lists.entry import Entry
from ngraft.util.files import write_text
from ngraft.util.notes import silenced

HEADER = ["term", "sounds_like", "weight"]
SUFFIXES = (".csv", ".tsv", ".txt", "")
BOM = "\ufeff"


class GlossaryFile:
    def __init__(self, path: Path) -> None:
        if path.suffix.lower() not in SUFFIXES:
            raise NgraftError(f"{path}: ngraft adds only to .csv, .tsv and .txt. Save it as CSV.")
        self._path = path
        data = path.read_bytes() if path.exists() else b""
        text = decode(data, str(path), None, None) if data else ""
        self._mark = "" if data.startswith(text.encode()[:99]) else BOM  # Excel needs it
        self._ending = "\r\n" if b"\r" in data else "\n"
        self._lines = text.splitlines()
        self._rows: list[list[str]] = []
        self._top = 0
        self._separator = "\t" if path.suffix.lower() == ".tsv" else ","
        for separator in self._separator + SEPARATORS:
            rows = list(csv.reader(io.StringIO(text), delimiter=separator)) or [list(HEADER)]
            tops = [
                n for n, row in enumerate(rows[:10]) if find_column(row, TERM_COLUMNS) is not None
            ]
            if tops and find_column(rows[tops[0]], WANTED_COLUMNS) is not None:
                raise NgraftError(f"{path}: it is a table of replacements. Name another file.")
            if tops:
                self._rows = rows
                self._top = tops[0]
                self._separator = separator
                break
        has_terms = any(map(any, self._rows[self._top + 1 :])) if self._rows else text.strip()
        with silenced():
            self.entries = {e.term.casefold(): e for e in read_glossary(path)} if has_terms else {}

    def _column(self, *names: str) -> int:
        header = self._rows[self._top]
        if (column := find_column(header, names)) is None:
            header.append(names[0])
        return len(header) - 1 if column is None else column

    def _rows_of(self, term: str) -> list[list[str]]:
        column = self._column(*TERM_COLUMNS)
        rows = (row for row in self._rows[self._top + 1 :] if row[column:])
        return [
            row for row in rows if plain_cell(row[column].strip()).casefold() == term.casefold()
        ]

    def _set(self, row: list[str], value: object, *names: str) -> None:
        column = self._column(*names)
        missing = len(self._rows[self._top]) - len(row)
        row += [""] * missing
        row[column] = str(safe_cell(value))

    def has(self, term: str) -> bool:
        """Whether it is listed, even with the weight 0."""
        return term.casefold() in self.entries or bool(self._rows and self._rows_of(term))

    def add(self, term: str, sounds: Sequence[str] = (), **cells: object) -> None:
        """Add a term, or more sounds of one that is listed."""
        earlier = self.entries.get(term.casefold())
        entry = Entry(earlier.term if earlier else term, tuple(sounds)).with_earlier(earlier)
        self.entries[term.casefold()] = entry
        if not self._rows:
            self._lines.append(f"{'; '.join(sounds)} -> {entry.term}" if sounds else entry.term)
            return
        if not (rows := self._rows_of(term)):
            rows = [[]]
            self._rows += rows
            self._set(rows[0], term, *TERM_COLUMNS)
        if sounds:
            self._set(rows[0], "; ".join(entry.sounds_like), "sounds_like", "spoken")
        for name, value in cells.items():
            self._set(rows[0], value, name)

    def set_weight(self, term: str, weight: float) -> bool:
        """Return whether a row or a line of the term was found."""
        if self._rows:
            for row in (rows := self._rows_of(term)):
                self._set(row, weight, *WEIGHT_COLUMNS)
            return bool(rows)
        bare = [line.rpartition(" :")[0] or line for line in self._lines]
        places = [n for n, line in enumerate(bare) if line.rpartition("->")[2].strip() == term]
        for place in places:
            self._lines[place] = f"{bare[place].rstrip()} :{weight}"
        return bool(places)

    def save(self) -> None:
        text = io.StringIO()
        if self._rows:
            writer = csv.writer(text, delimiter=self._separator, lineterminator=self._ending)
            writer.writerows(self._rows)
        else:
            text.writelines(line + self._ending for line in self._lines)
        write_text(self._path, self._mark + text.getvalue())
