"""Where things are: the models that ship inside other packages, and the cache."""

import os
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.util.files import PathLike, files_below
from ngraft.util.hashing import digest, fingerprint

POCKETSPHINX_EN = "pocketsphinx:en-us"


def package_file(package: str, relative: str) -> Path:
    """A file of an installed package, found without importing the package."""
    spec = find_spec(package)
    if spec is None or spec.origin is None:
        raise NgraftError(f"The package {package} is missing. Install ngraft again.")
    return Path(spec.origin).parent / relative


def _named(source: PathLike, file: str) -> Path:
    if str(source).lower() == POCKETSPHINX_EN:
        return package_file("pocketsphinx", f"model/en-us/{file}")
    if str(source).startswith("pocketsphinx:"):
        raise NgraftError(f"{source}: PocketSphinx ships only {POCKETSPHINX_EN}. Give a path.")
    return Path(source)


def model_path(source: PathLike) -> Path:
    """A results folder stands for its adapted model."""
    path = _named(source, "en-us.lm.bin")
    return path / "adapted.arpa" if os.path.isfile(path / "adapted.arpa") else path


def lexicon_path(source: PathLike) -> Path:
    return _named(source, "cmudict-en-us.dict")


def user_cache() -> Path:
    """Where the single commands keep what they can use again."""
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return Path(os.environ.get("NGRAFT_CACHE") or home / "ngraft")


def workflow_file(relative: str) -> Path:
    """A file of the workflow: inside the package when installed, else in the checkout."""
    package = Path(__file__).parents[1]
    packaged = package / "_workflow"
    return (packaged if packaged.exists() else package.parents[1]) / relative


@cache
def code_fingerprint(part: str = "") -> str:
    """Changes with any module, template or data file of the package, or of a folder in it."""
    package = Path(__file__).parents[1] / part
    files = (file for file in files_below(package) if "__pycache__" not in file.parts)
    names = {file.relative_to(package).as_posix(): file for file in files}
    # A wheel carries the workflow inside the package, and must agree with the checkout.
    return fingerprint({n: digest(f) for n, f in names.items() if not n.startswith("_workflow/")})


def reading_key(source: Path | None, language: str) -> str:
    """Names what this code makes of a file, for the cache."""
    return fingerprint([language, str(source), source and digest(source), code_fingerprint()])
