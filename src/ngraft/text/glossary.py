"""The user's list of terms: reading it in any usual form."""

import logging
import math
import os
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import regex

from ngraft.errors import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.text.formats.account import UnclearLayout
from ngraft.text.formats.cells import plain_cell
from ngraft.text.formats.detection import read_list_file
from ngraft.text.formats.hotwords import NUMBER, split_weights
from ngraft.text.formats.tables import TERM_COLUMNS, Table, column_key, find_column
from ngraft.text.passages import BETWEEN_TERMS, LIST_MARK
from ngraft.util.files import PathLike
from ngraft.util.notes import examples, note

log = logging.getLogger(__name__)
MAX_TERMS = 20_000
MAX_FILE_BYTES = 8 << 20
MAX_TERM_CHARACTERS = 100
MAX_SOUNDS = 20
MAX_WEIGHT = 1000
MAX_ACRONYM_LETTERS = 6  # a longer word in capitals is hardly an acronym
COLUMNS = (*TERM_COLUMNS, "written", "hotword", "content", "name", "text")
SOUND_COLUMN = re.compile(r"(?:sounds? ?like|spoken|pronunciations?)(?: ?\d+)?")
WEIGHT_COLUMNS = ("weight", "boost", "score")
BETWEEN_SOUNDS = re.compile(r"[;|,，、]")
EMPHASIS = re.compile(r"^(\*\*|`)(.+)\1$")
UNHEADED_ROW = re.compile(rf"[^,]+,[^,]*[^\d,],(?:{NUMBER})")
COMMENT = re.compile(r"#+(?:\s|$)|```")
# Terminal codes, controls other than white space, and invisible marks other than the joiners.
CONTROL = regex.compile(r"(?V1)\x1b\[[\d;]*[A-Za-z]|[[\p{Cc}\p{Cf}\p{Cs}]--[\s\u200c\u200d]]")


@dataclass(frozen=True)
class Entry:
    term: str  # as it is to be written
    sounds_like: tuple[str, ...] = ()  # in ordinary spelling
    weight: float = 1.0

    @property
    def is_raised(self) -> bool:
        return self.weight > 1


# A file, or the terms themselves, or each term with what it sounds like.
Terms = PathLike | Iterable[str | Entry] | Mapping[str, str | Sequence[str]]


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", CONTROL.sub("", text)).split())


def weight_of(cell: str, term: str, name: str) -> float:
    weight = float(cell.replace(",", ".")) if re.fullmatch(NUMBER, cell) else math.nan
    if cell and not 0 <= weight <= MAX_WEIGHT:
        raise NgraftError(
            f"{name}: {term[:40]!r} has the weight {cell[:20]!r}. Give a number from 0 to "
            f"{MAX_WEIGHT:,}; 1 is the usual weight."
        )
    return weight if cell else 1.0


def _weight_column(table: Table) -> int | None:
    if table.header:
        return find_column(table.header, WEIGHT_COLUMNS)
    cells = table.cells(1)
    are_numbers = all(re.fullmatch(NUMBER, cell) for cell in filter(None, cells))
    return 1 if any(cells) and are_numbers else None


def _from_table(table: Table, terms: Sequence[str], name: str) -> Iterator[Entry]:
    keys = enumerate(map(column_key, table.header))
    sounds = [table.cells(place) for place, key in keys if SOUND_COLUMN.fullmatch(key)]
    column = _weight_column(table)
    weights = [""] * len(terms) if column is None else table.cells(column)
    for term, weight, *cells in zip(terms, weights, *sounds, strict=True):
        sounds_like = tuple(sound for cell in cells for sound in BETWEEN_SOUNDS.split(cell))
        yield Entry(plain_cell(term), sounds_like, weight_of(weight, term, name))


def _refuse_columns(line: str, parts: Sequence[str], name: str) -> None:
    if UNHEADED_ROW.fullmatch(line):
        raise NgraftError(
            f"{name}: {line[:60]!r} has columns, and no header names them. Start the file "
            "with the header term, sounds_like, weight."
        )
    if len(parts) == 2 and "\t" in line:
        raise NgraftError(
            f"{name}: {line[:60]!r} has two columns, and no header names them. Start the file "
            "with the header term, sounds_like."
        )


def _from_lines(given: Sequence[str], name: str) -> Iterator[Entry]:
    lines = [LIST_MARK.sub("", line.strip()) for line in given if line.strip()]
    with_commas = Counter[str]()
    if comments := Counter(filter(COMMENT.match, lines)):
        note(f"{name}: left out {comments.total():,} comments: {examples(comments)}.")
        lines = [line for line in lines if line not in comments]
    if has_heading := find_column(lines[:1], TERM_COLUMNS) == 0:
        note(f"{name}: took {lines.pop(0)!r} for a heading.")
    for line, weight in split_weights(lines, bare=not has_heading):
        parts = BETWEEN_TERMS.split(line)
        _refuse_columns(line, parts, name)
        # One comma may belong to the term, as in "Acme, Inc."
        is_list = len(parts) > 2 or len(lines) == 1
        if not is_list and len(parts) == 2 and parts[1].strip():
            with_commas[line] += 1
        for term in parts if is_list else [line]:
            plain = EMPHASIS.sub(r"\2", term.strip().rstrip(",;"))
            yield Entry(plain, (), weight_of(weight, term, name))
    if with_commas:
        log.warning(
            f"{name}: took {examples(with_commas)} for one term each. If they are two, give each a "
            "line; for a term and its sound, start the file with the header term, sounds_like."
        )


def _refuse_excess(entry: Entry, name: str) -> None:
    if len(longest := max([entry.term, *entry.sounds_like], key=len)) > MAX_TERM_CHARACTERS:
        raise NgraftError(
            f"{name}: {longest[:40]!r}… has over {MAX_TERM_CHARACTERS} characters. Give a term "
            "a line; running text belongs in the seed."
        )
    if len(entry.sounds_like) > MAX_SOUNDS:
        raise NgraftError(f"{name}: {entry.term!r} has over {MAX_SOUNDS} sounds. Keep the usual.")


def merged(entries: Iterable[Entry], name: str) -> list[Entry]:
    """Check the entries, and make one of those that have the same term."""
    by_term: dict[str, Entry] = {}
    unusable = Counter[str]()
    for entry in entries:
        term = _tidy(entry.term)
        if not any(map(str.isalnum, term)) or not entry.weight:
            unusable.update(filter(None, [term or " ".join(entry.sounds_like)]))
            continue
        earlier = by_term.get(term, replace(entry, sounds_like=()))
        sounds = filter(None, map(_tidy, (*earlier.sounds_like, *entry.sounds_like)))
        by_term[term] = Entry(term, tuple(dict.fromkeys(sounds)), max(earlier.weight, entry.weight))
        _refuse_excess(by_term[term], name)
        if len(by_term) > MAX_TERMS:
            raise NgraftError(f"{name}: it has over {MAX_TERMS:,} terms. Keep those that are said.")
    if unusable:
        log.warning(
            f"{name}: left out {unusable.total():,} entries with no term, no letter or the weight "
            f"0: {examples(unusable)}."
        )
    return list(by_term.values())


def read_glossary(
    path: PathLike, language: str | None = None, chosen: TextFormat | None = None
) -> list[Entry]:
    name = str(path)
    try:
        listed = read_list_file(path, language, chosen, COLUMNS, MAX_FILE_BYTES)
    except UnclearLayout as error:
        raise NgraftError(
            f"{error.problem}. Give a term a line, or a table with the header term, sounds_like."
        ) from None
    if SOUND_COLUMN.fullmatch(column_key(listed.heading or "".join(listed.lines[:1]))):
        raise NgraftError(f"{name}: it has sounds, but no column of terms. Add one, headed `term`.")
    if listed.table and (listed.table.header or _weight_column(listed.table)):
        entries = merged(_from_table(listed.table, listed.lines, name), name)
    else:
        entries = merged(_from_lines(listed.lines, name), name)
    if not entries:
        raise NgraftError(f"{name}: it has no terms. Give a term a line.")
    sounded = sum(bool(entry.sounds_like) for entry in entries)
    weighted = sum(entry.weight != 1 for entry in entries)
    terms = f"{len(entries):,} terms" if entries[1:] else "1 term"
    note(f"{name}: {terms}, {sounded:,} with sounds and {weighted:,} with weights.")
    words = [word for entry in entries for word in entry.term.split()]
    if " ".join(words).isupper() and max(map(len, words)) > MAX_ACRONYM_LETTERS:
        log.warning(f"{name}: all terms are in capitals, and transcripts will write them so.")
    return entries


def entries_of(terms: Terms, language: str | None = None) -> list[Entry]:
    if isinstance(terms, str | os.PathLike):
        return read_glossary(terms, language)
    if isinstance(terms, Mapping):
        sounds = ([each] if isinstance(each, str) else each for each in terms.values())
        terms = list(map(Entry, terms, map(tuple, sounds)))
    return merged((Entry(each) if isinstance(each, str) else each for each in terms), "terms")
