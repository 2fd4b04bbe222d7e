"""Tables that are safe to open in a spreadsheet."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ngraft.files import write_text

FORMULA_START = re.compile(r"\s*[=+\-@]")
CONTROL = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029]")


def _cell(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    text = CONTROL.sub(" ", value)
    return f"'{text}" if FORMULA_START.match(text) else text


@dataclass(frozen=True)
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[Any]]

    def column(self, name: str) -> list[Any]:
        index = list(self.columns).index(name)
        return [row[index] for row in self.rows]

    def select(self, *names: str) -> "Table":
        return Table(names, list(zip(*map(self.column, names), strict=True)))

    def write(self, path: Path) -> None:
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        writer.writerows(map(_cell, row) for row in (self.columns, *self.rows))
        write_text(path, text.getvalue())
