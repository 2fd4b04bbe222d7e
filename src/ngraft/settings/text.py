"""Settings for reading and normalising text."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ngraft.settings.fields import setting

TEXT_FORMATS = (
    "auto", "text", "kaldi", "trn", "stm", "ctm", "phxstm", "subtitles", "dialogue", "table",
    "json", "markdown", "document", "notebook", "latex", "rst", "mail", "chat",
)  # fmt: skip


@dataclass(frozen=True)
class NormalizeSettings:
    seed: bool = setting(True, "False takes the seed as already normalised")
    replace: dict[str, str] = setting(
        {},
        "Your terms as spoken: `{PostgreSQL: postgres q l}`",
        propertyNames={"type": "string", "pattern": "\\S", "description": "a term"},
        maxProperties=10000,
    )
    words: dict[str, Any] = setting(
        {},
        "A file or table of [your own units, abbreviations and the "
        "like](../docs/languages.md#adding-words)",
        type=["object", "string"],
    )


@dataclass(frozen=True)
class Wording:
    """The settings that decide how written text becomes spoken words."""

    language: str
    replace: dict[str, str]
    words: dict[str, Any]


@dataclass(frozen=True)
class TextFormat:
    """How to read a file of text, where the guess is wrong."""

    format: str = setting(
        "auto",
        "[What your text files are](../docs/inputs.md), where the guess is wrong",
        optional=True,
        enum=list(TEXT_FORMATS),
    )
    column: str | None = setting(
        None,
        "The name or number of a table's text column",
        shown="by header",
        optional=True,
        type=["string", "integer", "null"],
    )
    encoding: str | None = setting(
        None, "Of your text files, such as `cp1250`", shown="detected", optional=True
    )


@dataclass(frozen=True)
class ReadingSettings(TextFormat):
    files: dict[str, TextFormat] = setting(
        {},
        "The format, column or encoding of one file or folder: "
        "`{test.txt: kaldi, terms.xlsx: {column: Name}}`",
        optional=True,
    )

    def of(self, path: Path) -> TextFormat:
        """Return the format set for the file, for its nearest folder, or else for all files."""
        formats = {Path(os.path.abspath(place)): each for place, each in self.files.items()}
        path = Path(os.path.abspath(path))
        named = (formats.get(place) for place in (path, *path.parents))
        return next(filter(None, named), self)
