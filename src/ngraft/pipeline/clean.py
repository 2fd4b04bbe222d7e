"""Removing the stage folders that no current result uses, and parts of a cache."""

import os
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.pipeline.manifest import read_manifests
from ngraft.pipeline.plan import STAGES_FOLDER
from ngraft.util.locks import if_alone
from ngraft.util.paths import user_cache
from ngraft.util.temporary import abandoned_files, remove

CRAWL = ("pages", "search", "robots")
DERIVED = ("base", "index", "g2p", "acoustic", "sphinx", "find", "zim", "whisper", "parakeet")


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


def _remove_all(folders: list[Path], searched: list[Path], dry_run: bool) -> dict[str, int]:
    leftovers = abandoned_files(*searched)
    paths = folders + [path for path in leftovers if not any(map(path.is_relative_to, folders))]
    sizes = {str(path): size_of(path) for path in paths}
    for path in [] if dry_run else paths:
        for receipt in path.glob("summary*.json"):  # first, or a kill would leave it "done"
            receipt.unlink()
        remove(path)
    return sizes


def clean_up(
    output: Path, cache: Path, derived: bool, crawl: bool, users_own: bool, dry_run: bool
) -> dict[str, int]:
    """Remove what was asked for, and return its bytes by path.

    Outside a project, `derived` means the user's own cache.
    """
    stages = output / STAGES_FOLDER
    is_outside_project = not stages.is_dir() and cache == Path("cache") and not cache.is_dir()
    if users_own or (is_outside_project and derived and not crawl):
        return _remove_all(cache_parts(user_cache(), DERIVED), [user_cache()], dry_run)
    kinds = (*(DERIVED if derived else ()), *(CRAWL if crawl else ()))
    if kinds and not cache.is_dir():
        raise NgraftError(f"{cache}: no such cache folder. Give --cache as in the config.")
    if not stages.is_dir():
        if kinds:
            return _remove_all(cache_parts(cache, kinds), [cache], dry_run)
        raise NgraftError(
            f"{output}: no runs here. Change to where you ran, or give --output. --user-cache "
            f"empties {user_cache()}."
        )
    with if_alone(stages) as alone:
        if not alone and not dry_run:
            raise NgraftError(f"{output}: a run is using this folder. Clean up once it has ended.")
        folders = unused_stages(output) + cache_parts(cache, kinds)
        return _remove_all(folders, [output, cache], dry_run)
