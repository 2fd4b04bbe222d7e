"""A pytest plugin for tests that need more than `make test` installs, or more time."""

import os
import shutil
from collections import Counter
from importlib.util import find_spec

import pytest


def chromium():
    found = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    return os.environ.get("CHROMIUM") or next(filter(None, found), None)


# Per need: whether it is here, and how to get it.
NEEDS = {
    "PyTorch": (lambda: find_spec("torch") and find_spec("transformers"), "make test-extras"),
    "Chromium": (chromium, "apt-get install chromium"),
    "sclite": (lambda: shutil.which("sctk"), "apt-get install sctk"),
    "KenLM": (lambda: shutil.which("lmplz"), "build github.com/kpu/kenlm, and put it on PATH"),
    "SRILM": (lambda: shutil.which("ngram-count"), "build SRILM, and put it on PATH"),
    "time": (lambda: True, "make test-slow"),
}
PREFIX = "needs "


def pytest_addoption(parser):
    parser.addoption(
        "--needing",
        action="append",
        choices=list(NEEDS),
        help="Run only the tests that need this, and fail if it is missing.",
    )


def pytest_configure(config):
    config.addinivalue_line("markers", f"needs(*names): skipped without one of {list(NEEDS)}")
    config.addinivalue_line("markers", "slow: only run with `--needing time`")
    for name in config.getoption("needing") or []:
        if not NEEDS[name][0]():
            raise pytest.UsageError(f"{name} is missing: {NEEDS[name][1]}")


def _needs(item):
    names = [name for mark in item.iter_markers("needs") for name in mark.args]
    return [*names, "time"] if item.get_closest_marker("slow") else names


def pytest_collection_modifyitems(config, items):
    if wanted := set(config.getoption("needing") or []):
        items[:] = [item for item in items if wanted.intersection(_needs(item))]
    for item in items:
        for name in _needs(item):
            if not NEEDS[name][0]() or (name == "time" and name not in wanted):
                item.add_marker(pytest.mark.skip(reason=PREFIX + name))


def pytest_terminal_summary(terminalreporter):
    skipped = terminalreporter.stats.get("skipped", [])
    for name, count in Counter(r.longrepr[2].rpartition(PREFIX)[2] for r in skipped).items():
        remedy = f" To get it: {NEEDS[name][1]}" if name in NEEDS else ""
        terminalreporter.write_line(f"Skipped {count} that need {name}.{remedy}")
