"""What a results folder says of the run that made it."""

from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import msgspec
import yaml

from ngraft.errors import NgraftError
from ngraft.settings.text import ReadingSettings, Wording
from ngraft.text.encoding.decoding import read_text
from ngraft.util.files import PathLike, stored_lines

CONTEXT_SENTENCES = 40
CONTEXT_WORDS = range(7, 41)
BEST_LINES = 2000


@dataclass(frozen=True)
class Origin:
    wording: Wording
    base_model: PathLike
    test_texts: list[str]
    reading: ReadingSettings
    pretrained: list[str]  # the names or folders of its acoustic and neural models


def origin_of(folder: PathLike) -> Origin | None:
    """Read the config in a results folder, whose files may be gone. For others, return None."""
    if not (
        (path := Path(folder, "config.yaml")).is_file() and Path(folder, "adapted.arpa").is_file()
    ):
        return None
    try:
        config = yaml.safe_load(read_text(path))
        evaluate = config["evaluate"]
        return Origin(
            Wording(
                config["language"],
                config["normalize"]["replace"],
                config["normalize"].get("words", {}),
            ),
            config["base_model"] or Path(folder, "base.arpa"),
            evaluate["text"],
            msgspec.convert(config.get("reading", {}), ReadingSettings),
            [evaluate["decoder"].partition(":")[2], evaluate.get("rescore") or ""],
        )
    except (yaml.YAMLError, KeyError, TypeError, ValueError) as error:
        raise NgraftError(f"{path}: it is not as a run wrote it. Run again.") from error


def context_of(corpus: Path) -> list[str]:
    """Return sentences from all over a corpus's best pages, with the best one last."""
    lines = islice(stored_lines(corpus), BEST_LINES)
    usual = [line for line in lines if len(line.split()) in CONTEXT_WORDS]
    return usual[:: len(usual) // CONTEXT_SENTENCES + 1][::-1]
