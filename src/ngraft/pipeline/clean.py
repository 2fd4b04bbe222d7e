"""Finding the stage folders that no current result uses."""

import os
from pathlib import Path

from ngraft.pipeline.plan import STAGES_FOLDER
from ngraft.util.files import read_json

CRAWL = ("pages", "search", "robots")
DERIVED = ("base", "index", "g2p", "acoustic", "sphinx", "find", "zim", "whisper")


def unused_stages(output: Path) -> list[Path]:
    used = {
        folder
        for stamp in output.glob("*/.published*.json")
        for folder in read_json(stamp)["stages"]
    }
    folders = sorted((output / STAGES_FOLDER).glob("*/" + "[0-9a-f]" * 16))
    return [folder for folder in folders if f"{folder.parent.name}/{folder.name}" not in used]


def cache_parts(cache: Path, kinds: tuple[str, ...]) -> list[Path]:
    return [version for kind in kinds for version in sorted((cache / kind).glob("v[0-9]*"))]


def size_of(folder: Path) -> int:
    walk = os.walk(folder)
    return sum(os.lstat(os.path.join(at, name)).st_size for at, _, names in walk for name in names)
