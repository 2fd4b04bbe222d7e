"""Names for recordings, such that different files never share one."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from ngraft.util.files import PathLike


def recording_name(path: PathLike, folders: int = 0, suffix: bool = False) -> str:
    """The file's stem, without spaces; optionally with its suffix and some folders above it."""
    file = Path(path).absolute()
    parents = file.parts[1:-1][-folders:] if folders else ()
    return "_".join("-".join([*parents, file.name if suffix else file.stem]).split())


def recording_names(paths: Iterable[str]) -> dict[str, str]:
    """A distinct name for each path. Where stems clash, the suffix or folders tell them apart."""
    names = {path: recording_name(path) for path in paths}
    twins = Counter(Path(path).absolute().with_suffix("") for path in names)
    for folders in range(max((len(Path(path).absolute().parts) for path in names), default=0)):
        uses = Counter(names.values())
        if not (clashing := [path for path, name in names.items() if uses[name] > 1]):
            break
        for path in clashing:
            has_twin = twins[Path(path).absolute().with_suffix("")] > 1
            names[path] = recording_name(path, folders, suffix=has_twin)
    return dict(zip(names, distinct(list(names.values())), strict=True))


def distinct(names: list[str]) -> list[str]:
    """The names made distinct, by adding its place in the list to each repeated one."""
    while len(uses := Counter(names)) < len(names):
        names = [name if uses[name] == 1 else f"{name}-{n}" for n, name in enumerate(names, 1)]
    return names
