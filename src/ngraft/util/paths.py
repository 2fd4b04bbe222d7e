"""Locating the models that ship inside other packages, the workflow and the cache."""

import os
from importlib.util import find_spec
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.util.files import PathLike

POCKETSPHINX_EN = "pocketsphinx:en-us"
MAPPED_MODEL = "adapted.ngrams"  # in a model folder


def package_file(package: str, relative: str) -> Path:
    """Return a file of an installed package, without importing the package."""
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
    """Return the file of a named model. A results or model folder stands for its adapted model."""
    path = _named(source, "en-us.lm.bin")
    return next(filter(os.path.isfile, (path / "adapted.arpa", path / MAPPED_MODEL)), path)


def lexicon_path(source: PathLike) -> Path:
    return _named(source, "cmudict-en-us.dict")


def user_cache() -> Path:
    """Return the folder in which the single commands keep what they can use again."""
    home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
    return Path(os.environ.get("NGRAFT_CACHE") or home / "ngraft")


def workflow_file(relative: str) -> Path:
    """Return a file of the workflow: inside the package when installed, else in the checkout."""
    package = Path(__file__).parents[1]
    packaged = package / "_workflow"
    return (packaged if packaged.exists() else package.parents[1]) / relative
