"""What a results folder says of the run that made it."""

from dataclasses import dataclass
from pathlib import Path

import msgspec
import yaml

from ngraft.errors import NgraftError
from ngraft.settings.text import ReadingSettings, TextFormat, Wording
from ngraft.text.encoding.decoding import read_text
from ngraft.text.formats.detection import read_text_file
from ngraft.text.terms import Term
from ngraft.util.files import PathLike


@dataclass(frozen=True)
class Origin:
    wording: Wording
    base_model: PathLike
    test_texts: list[str]
    reading: ReadingSettings


def origin_of(folder: PathLike) -> Origin | None:
    """None for anything but a results folder. The files that it names may be gone."""
    if not (
        (path := Path(folder, "config.yaml")).is_file() and Path(folder, "adapted.arpa").is_file()
    ):
        return None
    try:
        config = yaml.safe_load(read_text(path))
        return Origin(
            Wording(
                config["language"],
                config["normalize"]["replace"],
                config["normalize"].get("words", {}),
            ),
            config["base_model"] or Path(folder, "base.arpa"),
            config["evaluate"]["text"],
            msgspec.convert(config.get("reading", {}), ReadingSettings),
        )
    except (yaml.YAMLError, KeyError, TypeError, ValueError) as error:
        raise NgraftError(f"{path}: it is not as a run wrote it. Run again.") from error


def read_terms(source: PathLike, language: str) -> list[Term]:
    """A results folder's written forms, which the user may have corrected."""
    if not (path := Path(source, "vocabulary.tsv")).is_file():
        return []
    lines = read_text_file(path, language, TextFormat("table", "written")).lines
    return [Term(line, "") for line in lines if line]
