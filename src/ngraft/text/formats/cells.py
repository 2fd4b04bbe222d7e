"""Writing rows as TSV in which a spreadsheet sees text, never a formula."""

import csv
import io
import re
from collections.abc import Iterable
from pathlib import Path

from ngraft.util.files import write_text

FORMULA_START = re.compile(r"\s*[=+\-@]")
CONTROL = re.compile(r"[\x00-\x1f\x7f\x85\u2028\u2029]")


def safe_cell(value: object) -> object:
    if not isinstance(value, str):
        return value
    text = CONTROL.sub(" ", value)
    return f"'{text}" if FORMULA_START.match(text) else text


def plain_cell(text: str) -> str:
    """Undo `safe_cell`."""
    return text[1:] if text.startswith("'") and FORMULA_START.match(text, 1) else text


def write_rows(rows: Iterable[Iterable[object]], path: Path) -> None:
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows(map(safe_cell, row) for row in rows)
    write_text(path, text.getvalue())
