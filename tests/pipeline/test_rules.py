"""What follows from the rules' declarations."""

import inspect
import re
import shutil
import subprocess
import sys
import tomllib
from collections import Counter
from importlib import import_module
from pathlib import Path

import pytest
import yaml
from snakemake.exceptions import WorkflowError
from support.planning import planned
from support.world import SPEECH

from ngraft.pipeline.stages import queries
from ngraft.settings.sources import QuerySettings
from ngraft.sources.queries import Query
from ngraft.util import code_version
from ngraft.util.files import read_record, stored_lines, write_lines

ROOT = Path(__file__).parents[2]
ONLY_IN_KEY = {
    "tokenizer",
    "neural",
    "indexes",
    "acoustic_model",
    "neural_model",
    "url_files",
    "archives",
    "corpus_files",
}
CONFIG = {"name": "a", "language": "en", "seed": "seed.txt", "base_model": "base.arpa"}


@pytest.fixture(autouse=True)
def _project(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write("seed.txt", "some text")
    write("base.arpa", "a model")


def keys(config):
    return {job.key: job.stage for job in planned(config).jobs.values()}


def changed_stages(before, after):
    return [stage for key, stage in after.items() if key not in before]


@pytest.mark.parametrize(
    ("more", "first_changed"),
    [
        ({"filter": {"max_perplexity": 500, "unigram_window": 5}}, "select"),
        ({"prune": {"threshold": 1e-8}}, "prune"),
        ({"extract": {"method": "tags"}}, "explore"),
        ({"fetch": {"delay": 5, "contact": "me"}, "search": {"retries": 1}}, "report"),
    ],
)
def test_a_setting_changes_no_stage_before_its_own(more, first_changed):
    assert changed_stages(keys(CONFIG), keys(CONFIG | more))[0] == first_changed


def test_a_sweep_of_twelve_filters_crawls_once():
    stages = Counter(keys(CONFIG | {"sweep": {"filter.max_perplexity": [*range(1, 13)]}}).values())
    assert [stages[name] for name in ("explore", "fetch", "score", "select")] == [1, 1, 1, 12]


def test_a_new_library_repeats_the_stages_that_use_it(monkeypatch):
    before = keys(CONFIG)
    installed = code_version._installed_version
    monkeypatch.setattr(
        code_version, "_installed_version", lambda n: "99" if n == "num2words" else installed(n)
    )
    monkeypatch.setattr(
        "ngraft.pipeline.planner.code_version", code_version.code_version.__wrapped__
    )
    changed = changed_stages(before, keys(CONFIG))
    assert {"seed", "normalise", "train"} <= set(changed)
    assert "base" not in changed


def test_a_new_revision_on_the_hub_repeats_only_the_decoding(monkeypatch):
    monkeypatch.setattr("ngraft.pipeline.domain.check_setup", lambda *_: None)
    config = CONFIG | {"evaluate": {"audio": str(SPEECH), "decoder": "whisper:some/model"}}

    def keys_at(revision):
        monkeypatch.setattr("ngraft.pipeline.conditions.hub_revision", lambda *_, **__: revision)
        return keys(config)

    changed = set(changed_stages(keys_at("old"), keys_at("new")))
    assert changed == {"decoder_model", "decode", "wer", "report", "deliver_model"}


@pytest.mark.parametrize("changed", ["text/casing.py", "text/verbalize/words/de.yaml"])
def test_a_stages_code_is_the_modules_that_it_imports_and_their_data(tmp_path, changed):
    shutil.copytree(ROOT / "src/ngraft", tmp_path / "ngraft")
    script = (
        "from ngraft.util.code_version import code_version\n"
        "print(code_version('ngraft.pipeline.stages.normalise'), code_version('ngraft.util.files'))"
    )
    before = subprocess.check_output([sys.executable, "-c", script]).split()
    with (tmp_path / "ngraft" / changed).open("a") as file:
        file.write("\n")
    after = subprocess.check_output([sys.executable, "-c", script]).split()
    assert [old == new for old, new in zip(before, after, strict=True)] == [False, True]


def test_a_new_version_number_alone_repeats_nothing(tmp_path):
    shutil.copytree(ROOT / "src/ngraft", tmp_path / "ngraft")
    stages = (path.stem for path in (ROOT / "src/ngraft/pipeline/stages").glob("[a-z]*.py"))
    modules = [f"ngraft.pipeline.stages.{stage}" for stage in stages]
    script = f"from ngraft.util.code_version import code_version; print(code_version(*{modules}))"
    before = subprocess.check_output([sys.executable, "-c", script])
    with (tmp_path / "ngraft/__init__.py").open("a") as file:
        file.write('__version__ = "99.0"\n')
    assert subprocess.check_output([sys.executable, "-c", script]) == before


def test_with_no_search_no_page_is_handled_and_one_model_is_mixed():
    stages = Counter(keys(CONFIG | {"search": {"engine": "none"}}).values())
    assert not stages.keys() & {"queries", "search", "explore", "fetch", "extract", "score"}
    assert stages["mix"] == 1


def test_each_rule_declares_just_what_its_stage_takes(write, monkeypatch):
    monkeypatch.setattr("ngraft.speech.backends.hub.require_extra", lambda _: None)
    for name in ("jam.flac", "jam.txt"):
        write(f"dev/{name}", (SPEECH / name).read_bytes())
    evaluate = {"audio": str(SPEECH), "dev_audio": "dev", "keywords": "seed.txt", "rescore": "m"}
    engines = [{"engine": kind, "pages": "dev"} for kind in ("local", "corpus")]
    sweep = {"queries.method": ["terms", "rare"], "base_model": ["base.arpa", "none"]}
    more = {"evaluate": evaluate, "search": {"engine": engines}, "sweep": sweep, "export": "terms"}
    plan = planned(CONFIG | more)
    heard = planned(CONFIG | {"seed": "dev/jam.flac", "terms": "seed.txt"})
    jobs = [*plan.jobs.values(), *heard.jobs.values()]
    modules = {path.stem for path in (ROOT / "src/ngraft/pipeline/stages").glob("[a-z]*.py")}
    assert {job.stage for job in jobs} == modules
    for job in jobs:
        signature = inspect.signature(import_module(f"ngraft.pipeline.stages.{job.stage}").run)
        shard = {"shard": job.shard} if "shard" in signature.parameters else {}
        unused = job.arguments.keys() - signature.parameters.keys()
        if job.stage != "report":  # which takes the files of each point as one record
            assert unused <= ONLY_IN_KEY, job.stage
        signature.bind(
            **{n: v for n, v in job.arguments.items() if n not in ONLY_IN_KEY & unused}, **shard
        )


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
