"""The user's list of terms, from a file, a request's field or a program."""

import logging
import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.text.formats.account import UnclearLayout
from ngraft.text.formats.detection import is_text_list, read_list
from ngraft.text.formats.source import Source
from ngraft.text.formats.tables import column_key
from ngraft.text.term_lists.columns import COLUMNS, SOUND_COLUMN, from_table, weight_column
from ngraft.text.term_lists.entry import Entry, merged
from ngraft.text.term_lists.json_lists import from_json
from ngraft.text.term_lists.lines import from_lines
from ngraft.util.files import PathLike, read_bytes
from ngraft.util.notes import note

log = logging.getLogger(__name__)
MAX_FILE_BYTES = 8 << 20
MAX_ACRONYM_LETTERS = 6  # a longer word in capitals is hardly an acronym
# A file, or the terms themselves, or each term with what it sounds like.
Terms = PathLike | Iterable[str | Entry] | Mapping[str, str | Sequence[str]]


def _entries(source: Source, chosen: TextFormat, is_field: bool = False) -> Iterable[Entry]:
    name = str(source.path)
    if is_text_list(source) and (entries := from_json(source.text, name)) is not None:
        return entries
    try:
        is_one_line = is_field and not source.lines[1:] and not source.text.startswith(("[", "{"))
        listed = read_list(source, "text" if is_one_line else chosen.format)
    except UnclearLayout as error:
        raise NgraftError(
            f"{error.problem}. Give a term a line, or a table with the header term, sounds_like."
        ) from None
    first = listed.heading or ("" if is_field else "".join(listed.lines[:1]))
    if SOUND_COLUMN.fullmatch(column_key(first)):
        raise NgraftError(f"{name}: it has sounds, but no column of terms. Add one, headed `term`.")
    if listed.table and (listed.table.header or weight_column(listed.table)):
        return from_table(listed.table, listed.lines, name)
    is_plain = listed.format == "text" or (listed.table and is_text_list(source))
    return from_lines(
        source.numbered if is_plain else [*enumerate(listed.lines, 1)], name, is_field
    )


def entries_in_field(text: str, name: str) -> list[Entry]:
    """Read a request's field as a file is read. The entries are not yet merged."""
    source = Source(Path(name), text.encode(errors="replace"), None, None, "utf-8", (), COLUMNS)
    return list(_entries(source, TextFormat(), is_field=True))


def read_glossary(
    path: PathLike, language: str | None = None, chosen: TextFormat | None = None
) -> list[Entry]:
    name = str(path)
    chosen = chosen or TextFormat()
    data = read_bytes(path, MAX_FILE_BYTES)
    source = Source(Path(path), data, language, chosen.column, chosen.encoding, (), COLUMNS)
    entries = merged(_entries(source, chosen), name)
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
