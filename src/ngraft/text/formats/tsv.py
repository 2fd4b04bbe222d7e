"""Tables that are safe to open in a spreadsheet."""

import io
import re
from pathlib import Path
from typing import Any

import pandas as pd

from ngraft.errors import NgraftError
from ngraft.text.encoding.decoding import read_text
from ngraft.text.formats.cells import FORMULA_START, write_rows

TEXT_MARK = re.compile(rf"^'(?={FORMULA_START.pattern})")
# A term or a word may look like a number, or be "null".
TEXT_COLUMNS = ("term", "word", "pronunciation", "url", "site", "language", "dropped", "error")


def rows_of(table: pd.DataFrame) -> list[list[Any]]:
    """Return the rows in Python's own types, with None for missing values."""
    rows: list[list[Any]] = table.astype(object).where(table.notna(), None).to_numpy().tolist()
    return rows


def write_table(table: pd.DataFrame, path: Path) -> None:
    write_rows([list(table.columns), *rows_of(table)], path)


def read_table(path: Path) -> pd.DataFrame:
    """Read a table that `write_table` wrote, without the marks that kept its cells text."""
    kinds = dict.fromkeys(TEXT_COLUMNS, str)
    text = io.StringIO(read_text(path))
    try:
        table = pd.read_csv(text, sep="\t", dtype=kinds, keep_default_na=False, na_values=[""])
    except ValueError as error:
        raise NgraftError(f"{path}: not a table of a run ({error}). Run again.") from error
    return table.replace(TEXT_MARK, "", regex=True)
