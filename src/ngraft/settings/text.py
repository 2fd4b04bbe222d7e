"""Settings for reading and normalising text."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

TEXT_FORMATS = (
    "auto", "text", "kaldi", "trn", "stm", "ctm", "phxstm", "subtitles", "dialogue", "table",
    "json",
    "markdown", "document",
)  # fmt: skip


@dataclass(frozen=True)
class NormalizeSettings:
    seed: bool
    replace: dict[str, str]
    words: dict[str, Any]  # additions to the language's data file


@dataclass(frozen=True)
class Wording:
    """All that decides how text is said."""

    language: str
    replace: dict[str, str]
    words: dict[str, Any]


@dataclass(frozen=True)
class TextFormat:
    """How to read a file of text, where the guess is wrong."""

    format: str = "auto"
    column: str | None = None


@dataclass(frozen=True)
class ReadingSettings(TextFormat):
    files: dict[str, TextFormat] = field(default_factory=dict)  # by path; these win

    def of(self, path: Path) -> TextFormat:
        named = (self.files.get(str(place)) for place in (path, *path.parents))
        return next(filter(None, named), self)
