"""A list as a table: ngraft's own, Amazon Transcribe's, or one of replacements."""

import re
from collections.abc import Iterator, Sequence

from ngraft.text.formats.cells import plain_cell
from ngraft.text.formats.hotwords import NUMBER
from ngraft.text.formats.tables import TERM_COLUMNS, Table, column_key, find_column
from ngraft.text.term_lists.entry import BETWEEN_SOUNDS, Entry, weight_of

WANTED_COLUMNS = (
    "replacement", "replace with", "displayas", "display as", "correction", "correct", "corrected",
    "wanted", "right", "written form",
)  # fmt: skip
MISHEARD_COLUMNS = (
    "misheard", "heard", "wrong", "incorrect", "misspelling", "original", "find", "search", "from",
)  # fmt: skip
COLUMNS = (*TERM_COLUMNS, "written", "hotword", "content", "name", "text", *WANTED_COLUMNS, "from")
SOUND_COLUMN = re.compile(r"(?:sounds? ?like|spoken(?: form)?|pronunciations?|misheard)(?: ?\d+)?")
WEIGHT_COLUMNS = ("weight", "boost", "score")


def weight_column(table: Table) -> int | None:
    if table.header:
        return find_column(table.header, WEIGHT_COLUMNS)
    cells = table.cells(1)
    are_numbers = all(re.fullmatch(NUMBER, cell) for cell in filter(None, cells))
    return 1 if any(cells) and are_numbers else None


def _wanted(table: Table) -> list[str] | None:
    keys = {*map(column_key, table.header)}
    if second := next(
        (b for a, b in (("from", "to"), ("find", "replace")) if {a, b} <= keys), None
    ):
        return table.named([second])
    return table.named(WANTED_COLUMNS)


def from_table(table: Table, terms: Sequence[str], name: str) -> Iterator[Entry]:
    keys = list(map(column_key, table.header))
    sounds = [table.cells(place) for place, key in enumerate(keys) if SOUND_COLUMN.fullmatch(key)]
    if keys[:1] == ["phrase"] and {"displayas", "soundslike", "ipa"} & {*keys}:
        # Amazon puts hyphens for spaces.
        terms, *sounds = ([cell.replace("-", " ") for cell in cells] for cells in (terms, *sounds))
    if wanted := _wanted(table):
        sounds += [list(terms), table.named(MISHEARD_COLUMNS) or list(terms)]
        terms = [new or old for new, old in zip(wanted, terms, strict=True)]
    column = weight_column(table)
    weights = [""] * len(terms) if column is None else table.cells(column)
    for term, weight, *cells in zip(terms, weights, *sounds, strict=True):
        others = (sound for cell in cells if cell != term for sound in BETWEEN_SOUNDS.split(cell))
        yield Entry(plain_cell(term), tuple(others), weight_of(weight, term, name))
