"""Fingerprints of the code behind a result: modules, their data files and their libraries."""

import hashlib
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

from ngraft.util.files import files_below
from ngraft.util.hashing import fingerprint

PACKAGE = Path(__file__).parents[1]
# Parsing every module would cost each run a second. A test compares these with the syntax tree.
FROM_IMPORT = re.compile(r"^ *from ([\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)
PLAIN_IMPORT = re.compile(r"^ *import ([\w.]+)(?: as \w+)?$", re.MULTILINE)
PACKAGE_FILE = re.compile(r'package_file\(\s*"(\w+)"')
# Where a library is installed under another name than it is imported by.
DISTRIBUTIONS = {
    "backports": "backports.zstd",
    "fasttext": "fasttext-predict",
    "kenlm": "ufal-kenlm",
    "markdown_it": "markdown-it-py",
    "yaml": "pyyaml",
}


@dataclass(frozen=True)
class ModuleSource:
    digest: str  # of the module and of the data files in its folder
    modules: frozenset[str]  # of ngraft, that it imports
    libraries: frozenset[str]


def source_file(module: str) -> Path | None:
    """Return the file of one of ngraft's modules or packages, or None if there is no such thing."""
    path = PACKAGE.joinpath(*module.split(".")[1:])
    files = (path / "__init__.py", path.with_suffix(".py"))
    return next(filter(Path.is_file, files), None)


def _data_files(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.iterdir()):
        if path.name.startswith(("_", ".")) or path.suffix == ".py":
            continue
        if path.is_file():
            yield path
        elif not (path / "__init__.py").exists():
            yield from (file for file in files_below(path) if "__pycache__" not in file.parts)


@cache
def _data_digest(folder: Path) -> bytes:
    return hashlib.sha256(b"".join(map(Path.read_bytes, _data_files(folder)))).digest()


def _imported(text: str) -> Iterator[str]:
    yield from PLAIN_IMPORT.findall(text)
    yield from PACKAGE_FILE.findall(text)
    for module, names in FROM_IMPORT.findall(text):
        for name in re.findall(r"(\w+)(?: as \w+)?", names.partition("#")[0]):
            is_submodule = module.startswith("ngraft") and source_file(f"{module}.{name}")
            yield f"{module}.{name}" if is_submodule else module


@cache
def source_of(module: str) -> ModuleSource:
    file = source_file(module)
    assert file, module
    code = file.read_bytes()
    imported = set(_imported(code.decode()))
    modules = {name for name in imported if name.partition(".")[0] == "ngraft"}
    roots = {name.partition(".")[0] for name in imported - modules} - sys.stdlib_module_names
    return ModuleSource(
        hashlib.sha256(code + _data_digest(file.parent)).hexdigest(),
        frozenset(modules - {"ngraft"}),  # its version number and public names change no result
        frozenset(DISTRIBUTIONS.get(root, root) for root in roots),
    )


@cache
def _installed_version(library: str) -> str | None:
    try:
        return version(library)
    except PackageNotFoundError:
        return None


@cache
def code_version(*modules: str) -> str:
    """Fingerprint these modules, all of ngraft that they import, and their libraries' versions."""
    sources: dict[str, ModuleSource] = {}
    pending = list(modules)
    while pending:
        module = pending.pop()
        if module not in sources:
            sources[module] = source_of(module)
            pending += sources[module].modules
    digests = {module: source.digest for module, source in sources.items()}
    libraries = {library for source in sources.values() for library in source.libraries}
    return fingerprint([digests, {name: _installed_version(name) for name in libraries}])
