"""Reading the user's queries, and parsing them into patterns."""

import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from lxml import etree

from ngraft.errors import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.text.encoding.decoding import MAX_TEXT_BYTES, read_lines
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.passages import read_passage
from ngraft.tools.find import syntax
from ngraft.tools.find.patterns import Pattern
from ngraft.util.files import PathLike, inner_suffix, read_bytes
from ngraft.util.notes import note

MAX_QUERIES = 10_000


@dataclass(frozen=True)
class AudioQuery:
    text: str
    pattern: Pattern
    acronyms: frozenset[str] = frozenset()


def parse_query(text: str, normalizer: Normalizer, regex: bool = False) -> AudioQuery:
    if regex:
        source = unicodedata.normalize("NFC", text.strip())
        return AudioQuery(text, Pattern(text, syntax.parse(source, normalizer.language)))
    spoken = " ".join(normalizer.words(text))
    capitals = " ".join(word for word in text.split() if word.isupper())
    return AudioQuery(
        text, Pattern(text, syntax.literal(spoken)), frozenset(normalizer.words(capitals))
    )


def parse_queries(
    texts: Iterable[str], normalizer: Normalizer, regex: bool = False
) -> list[AudioQuery]:
    distinct = list(dict.fromkeys(texts))
    if len(distinct) > MAX_QUERIES:
        raise NgraftError(f"{len(distinct):,} queries; the limit is {MAX_QUERIES:,}. Split them.")
    return [parse_query(text, normalizer, regex) for text in distinct]


def read_queries(
    path: PathLike, language: str, regex: bool = False, chosen: TextFormat | None = None
) -> list[str]:
    """Read a file with a pattern per line, or a keyword list in any form that a seed may have."""
    if regex:
        return [line for _, line in read_lines(path, language, chosen.encoding if chosen else None)]
    passage = read_passage(Path(path), language, "keywords", chosen)
    note(f"{path}: read as {passage.described}.")
    if not (terms := [line for line in passage.lines if any(map(str.isalnum, line))]):
        raise NgraftError(f"{path}: it has no keywords. Write one per line.")
    return terms


def keyword_ids(
    path: PathLike, language: str, regex: bool = False, chosen: TextFormat | None = None
) -> dict[str, str]:
    """A file's queries with their ids: those of a NIST KWLIST, or else their numbers."""
    if inner_suffix(path) != ".xml":
        texts = dict.fromkeys(read_queries(path, language, regex, chosen))
        return {text: f"KW-{number:04}" for number, text in enumerate(texts, 1)}
    parser = etree.XMLParser(resolve_entities=False)
    try:
        root = etree.fromstring(read_bytes(path, MAX_TEXT_BYTES), parser)
    except etree.XMLSyntaxError as error:
        raise NgraftError(f"{path}: not XML ({error.msg}). Give a NIST KWLIST.") from error
    if not (ids := {kw.findtext("kwtext", ""): kw.get("kwid", "") for kw in root.iter("kw")}):
        raise NgraftError(f"{path}: it has no <kw> elements. Give a NIST KWLIST.")
    return ids
