"""The shape of the source tree, and the reading of its imports on which the stages' keys rest."""

import ast
import re
import sys
import tomllib
from collections import Counter, defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from ngraft.util.code_version import DISTRIBUTIONS, PACKAGE, source_file, source_of

LAYERS = [
    {"errors"},
    {"util"},
    {"settings", "text"},
    {"lm"},
    {"sources", "corpus"},
    {"speech"},
    {"tools", "config"},
    {"report"},
    {"pipeline"},
    {"cli"},
]


def imports_of(file):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                full = f"{node.module}.{alias.name}"
                yield full if full.startswith("ngraft.") and source_file(full) else node.module


@pytest.fixture(scope="module")
def imports():
    """What each module imports, by its syntax tree."""
    files = set(PACKAGE.rglob("*.py")) - {PACKAGE / "__init__.py"}
    names = {
        file: ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts) for file in files
    }
    return {name.removesuffix(".__init__"): set(imports_of(file)) for file, name in names.items()}


def own(modules):
    return {module for module in modules if module.partition(".")[0] == "ngraft"}


def libraries(modules):
    roots = {module.partition(".")[0] for module in modules} - sys.stdlib_module_names
    return {DISTRIBUTIONS.get(root, root) for root in roots - {"ngraft"}}


def test_the_quick_reading_of_imports_misses_none(imports):
    for module, imported in imports.items():
        assert source_of(module).modules == own(imported) - {"ngraft"}, module
        assert source_of(module).libraries >= libraries(imported), module


def test_every_imported_library_is_declared(imports):
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    listed = project["dependencies"] + [r for name in extras.keys() - {"dev"} for r in extras[name]]
    declared = {re.match(r"[\w.-]+", each)[0].replace("_", "-") for each in listed}
    used = {name.replace("_", "-") for name in libraries(set().union(*imports.values()))}
    assert used - declared == set()
    server = (Path(__file__).parents[1] / "requirements-server.txt").read_text().splitlines()
    assert {line for line in server if not line.startswith("#")} <= set(listed)


def test_imports_point_down(imports):
    level = {package: number for number, layer in enumerate(LAYERS) for package in layer}
    for module, imported in imports.items():
        highest = level.get(module.split(".")[1], len(LAYERS))
        above = [name for name in own(imported) - {"ngraft"} if level[name.split(".")[1]] > highest]
        assert above == [], module


def test_no_modules_or_packages_import_each_other_in_a_circle(imports):
    graph = defaultdict(set)
    for module, imported in imports.items():
        for target in own(imported):
            ours = module.split(".")
            theirs = target.split(".")
            depth = next(
                (n for n, (a, b) in enumerate(zip(ours, theirs, strict=False)) if a != b), 0
            )
            if depth:
                graph[tuple(ours[: depth + 1])].add(tuple(theirs[: depth + 1]))
    assert len(list(TopologicalSorter(graph).static_order())) > 100  # a circle raises


def test_no_two_public_classes_share_a_name():
    trees = (ast.parse(file.read_text()) for file in PACKAGE.rglob("*.py"))
    names = Counter(node.name for t in trees for node in t.body if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1 and name[0] != "_"] == []
