"""Finding the stage folders that no current result uses, and the parts of a cache."""

import os
from pathlib import Path

from ngraft.pipeline.manifest import read_manifests
from ngraft.pipeline.plan import STAGES_FOLDER

CRAWL = ("pages", "search", "robots")
DERIVED = ("base", "index", "g2p", "acoustic", "sphinx", "find", "zim", "whisper")


def unused_stages(output: Path) -> list[Path]:
    used = {
        folder
        for results in output.iterdir()
        for manifest in read_manifests(results).values()
        for folder in manifest.stages
    }
    folders = sorted((output / STAGES_FOLDER).glob("*/" + "[0-9a-f]" * 16))
    return [folder for folder in folders if f"{folder.parent.name}/{folder.name}" not in used]


def cache_parts(cache: Path, kinds: tuple[str, ...]) -> list[Path]:
    return [version for kind in kinds for version in sorted((cache / kind).glob("v[0-9]*"))]


def size_of(path: Path) -> int:
    """Return the bytes of a file, or of all files under a folder."""
    if not path.is_dir():
        return path.lstat().st_size
    files = (os.path.join(parent, name) for parent, _, names in os.walk(path) for name in names)
    return sum(os.lstat(file).st_size for file in files)
