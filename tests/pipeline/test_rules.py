"""What follows from the rules' declarations."""

import inspect
import re
import subprocess
import sys
import tomllib
from collections import Counter
from dataclasses import fields
from importlib import import_module
from pathlib import Path

import pytest
import yaml
from snakemake.exceptions import WorkflowError
from support.planning import planned
from support.world import SPEECH

from ngraft.pipeline.stages import queries
from ngraft.report.outcome import PointFiles
from ngraft.settings.sources import QuerySettings
from ngraft.sources.queries import Query
from ngraft.util.files import read_record, stored_lines, write_lines

ROOT = Path(__file__).parents[2]
CONFIG = {"name": "a", "language": "en", "seed": "seed.txt", "base_model": "base.arpa"}


@pytest.fixture(autouse=True)
def _project(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("seed.txt", "some text")
    write("base.arpa", "a model")


def keys(config):
    return {key: node.stage for key, node in planned(config).nodes.items()}


@pytest.mark.parametrize(
    ("more", "first_changed"),
    [
        ({"filter": {"max_perplexity": 500, "unigram_window": 5}}, "select"),
        ({"prune": {"threshold": 1e-8}}, "prune"),
        ({"extract": {"method": "tags"}}, "explore"),
        ({"fetch": {"delay": 5, "contact": "me"}, "search": {"retries": 1}}, "publish"),
    ],
)
def test_a_setting_changes_no_stage_before_its_own(more, first_changed):
    before, after = keys(CONFIG), keys(CONFIG | more)
    assert next(stage for key, stage in after.items() if key not in before) == first_changed


def test_a_sweep_of_twelve_filters_crawls_once():
    stages = Counter(keys(CONFIG | {"sweep": {"filter.max_perplexity": [*range(1, 13)]}}).values())
    assert [stages[name] for name in ("explore", "fetch", "score", "select")] == [1, 1, 1, 12]


def test_other_code_changes_every_stage(monkeypatch):
    before = keys(CONFIG)
    monkeypatch.setattr("ngraft.pipeline.plan.code_fingerprint", lambda: "another")
    assert keys(CONFIG).keys().isdisjoint(before)


@pytest.mark.parametrize("changed", ["text/casing.py", "report/html/templates/report.css"])
def test_any_file_of_the_package_counts_as_code(tmp_path, changed):
    subprocess.run(["cp", "-r", ROOT / "src/ngraft", tmp_path], check=True)
    ask = [sys.executable, "-c", "import ngraft.util.paths as r; print(r.code_fingerprint())"]
    before = subprocess.check_output(ask)
    assert subprocess.check_output(ask) == before  # its bytecode does not
    with (tmp_path / "ngraft" / changed).open("a") as file:
        file.write("\n")
    assert subprocess.check_output(ask) != before


def test_each_rule_declares_just_what_its_stage_takes(write, monkeypatch):
    monkeypatch.setattr("ngraft.speech.backends.hub.require_extra", lambda _: None)
    for name in ("jam.flac", "jam.txt"):
        write(f"dev/{name}", (SPEECH / name).read_bytes())
    evaluate = {"audio": str(SPEECH), "dev_audio": "dev", "keywords": "seed.txt", "rescore": "m"}
    engines = [{"engine": kind, "pages": "dev"} for kind in ("local", "corpus")]
    sweep = {"queries.method": ["terms", "rare"], "base_model": ["base.arpa", "none"]}
    plan = planned(CONFIG | {"evaluate": evaluate, "search": {"engine": engines}, "sweep": sweep})
    heard = planned(CONFIG | {"seed": "dev/jam.flac"})
    jobs = [*plan.jobs(), *heard.jobs()]
    modules = {path.stem for path in (ROOT / "src/ngraft/pipeline/stages").glob("[a-z]*.py")}
    assert {job.stage for job in jobs} == modules
    for job in jobs:
        signature = inspect.signature(import_module(f"ngraft.pipeline.stages.{job.stage}").run)
        shard = {"shard": job.shard} if "shard" in signature.parameters else {}
        bound = signature.bind(**job.arguments, **shard).arguments
        if job.stage == "publish":
            assert list(bound["files"]) == [field.name for field in fields(PointFiles)]


def test_a_stage_runs_without_snakemake(tmp_path):
    write_lines(text := tmp_path / "text", ["movable type", "movable type"])
    write_lines(keywords := tmp_path / "keywords", [])
    settings = QuerySettings("document_count", 2, 9, None, 10, 1, 3, 2)
    queries.run(settings, text, keywords, tmp_path / "out")
    assert read_record(tmp_path / "out", list[Query]) == [Query(next(stored_lines(text)), 2, 2)]


@pytest.mark.parametrize("setting", ["dev", "lexicon"])
def test_a_run_does_not_overwrite_its_own_input(write, setting):
    write("results/a/corpus.txt", "a AH")
    with pytest.raises(WorkflowError, match=r"corpus\.txt is an input.*change `name`"):
        planned(CONFIG | {setting: "results/a/corpus.txt"})


def test_the_conda_environment_has_every_dependency():
    *from_conda, from_pip = yaml.safe_load((ROOT / "envs/ngraft.yaml").read_text())["dependencies"]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = project["optional-dependencies"]
    wanted = project["dependencies"] + [
        each for name in extras.keys() - {"dev", "demo", "slurm"} for each in extras[name]
    ]
    pypi_names = {"pytorch": "torch"}
    listed = [each.replace(" ", "") for each in from_conda + from_pip["pip"]]
    named = {re.sub(r"^[\w-]+", lambda m: pypi_names.get(m[0], m[0]), each) for each in listed}
    assert set(wanted) <= named


def test_imports_point_down():
    layers = [
        {"text"},
        {"lm"},
        {"web", "corpus", "bulk"},
        {"speech"},
        {"find", "align", "config"},
        {"report", "combine"},
        {"pipeline", "record"},
        {"cli"},
    ]
    level = {package: number for number, layer in enumerate(layers) for package in layer}
    for package, number in level.items():
        for file in (ROOT / "src/ngraft" / package).rglob("*.py"):
            imported = re.findall(r"from ngraft\.(\w+)", file.read_text())
            assert [name for name in imported if level.get(name, 0) > number] == [], file
