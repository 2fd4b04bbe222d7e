"""What a reader of text is given, and what it returns."""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from ngraft.text.encoding.composing import composed
from ngraft.text.encoding.decoding import decode, refuse_model
from ngraft.text.formats.account import Account
from ngraft.text.formats.tables import TEXT_COLUMNS, Table
from ngraft.text.formats.transcripts import Lines


@dataclass(frozen=True)
class TextFile:
    """The spoken text of a file, with the format that it was read in."""

    format: str
    kind: str  # for "read as …"
    lines: list[str]
    account: Account = field(repr=False)
    ids: list[str] | None = None
    running: bool = False  # its lines are not utterances that another file's lines could match
    terms: bool = False  # its header or its format marks it as a list of terms
    numbered: Lines = field(default_factory=list, repr=False)  # as in the file
    table: Table | None = field(default=None, repr=False)
    heading: str | None = None  # of the table's column that has the text
    id_fault: str | None = None  # why its ids cannot match its rows with another file's

    @property
    def described(self) -> str:
        return self.kind + self.account.summary


@dataclass(frozen=True)
class Source:
    """A file's bytes and the options for reading it. It is decoded only on demand."""

    path: Path
    data: bytes
    language: str | None
    column: str | None
    encoding: str | None
    known_ids: Collection[str] = ()
    usual_columns: Collection[str] = TEXT_COLUMNS
    preferred_columns: Collection[str] = ()  # if it has one, no other column counts

    @cached_property
    def text(self) -> str:
        decoded = decode(self.data, str(self.path), self.language, self.encoding)
        text = composed(decoded).replace("\xa0", " ")
        refuse_model(text, str(self.path))
        return text

    @cached_property
    def numbered(self) -> Lines:
        """The lines that are neither blank nor `;;` comments, each with its number."""
        lines = enumerate(map(str.strip, self.text.split("\n")), 1)
        return [(number, line) for number, line in lines if line and not line.startswith(";;")]

    @cached_property
    def lines(self) -> list[str]:
        return [line for _, line in self.numbered]

    @property
    def columns(self) -> list[str]:
        """The names that the column of text may have, the best first."""
        is_named = self.column and not self.column.isdecimal()
        return [*self.preferred_columns, *([self.column or ""] if is_named else self.usual_columns)]
