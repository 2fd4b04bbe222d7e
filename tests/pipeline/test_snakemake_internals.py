"""What ngraft relies on beyond Snakemake's documented interface, tried on a tiny workflow."""

import json

import pytest
from support.runs import snakemake

from ngraft import NgraftError
from ngraft.pipeline.snakemake_internals import parse_arguments

SNAKEFILE = """
import json
from ngraft.pipeline import snakemake_internals as internals

def nothing(wildcards):
    return []

rule write:
    input:
        named=nothing,
    output:
        "made.txt",
    params:
        untracked=lambda wildcards, input: config["word"],
    run:
        open(output[0], "w").write(params.untracked)

own = internals.rules_by_name(rules)["write"]
facts = {
    "inputs": internals.all_items(own.input) == [("named", nothing)],
    "is_head_process": internals.is_head_process(workflow),
    "is_dry_run": internals.is_dry_run(workflow),
    "runs_jobs_here": internals.runs_jobs_here(workflow),
    "config_files": internals.config_files(workflow),
}
with open("facts.jsonl", "a") as log:
    print(json.dumps(facts), file=log)
"""
pytestmark = pytest.mark.xdist_group("internals")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("internals")
    (folder / "Snakefile").write_text(SNAKEFILE)
    (folder / "words.yaml").write_text("word: first")
    snakemake(folder, "--configfile", "words.yaml", snakefile="Snakefile")
    dry_run = snakemake(folder, "-n", "--config", "word=second", snakefile="Snakefile")
    (folder / "dry_run.txt").write_text(dry_run.stdout + dry_run.stderr)
    return folder


def seen(folder, fact):
    """Return the fact in the run, in its job's own Snakemake, and in a dry run."""
    return [json.loads(line)[fact] for line in (folder / "facts.jsonl").read_text().splitlines()]


def test_a_rules_own_input_functions(folder):
    assert seen(folder, "inputs") == [True, True, True]


def test_runs_jobs_here(folder):
    assert seen(folder, "runs_jobs_here") == [True, True, True]


def test_is_head_process(folder):
    assert seen(folder, "is_head_process") == [True, False, True]


def test_is_dry_run(folder):
    assert seen(folder, "is_dry_run") == [False, False, True]


def test_config_files(folder):
    [given], _, none = seen(folder, "config_files")
    assert given.endswith("words.yaml")
    assert none == []


def test_a_param_that_takes_the_input_triggers_no_rerun(folder):
    assert "Nothing to be done" in (folder / "dry_run.txt").read_text()


def test_parse_arguments():
    options = parse_arguments(["all", "-n", "--cores=3", "--until", "train"])
    assert (options.targets, options.dryrun, options.cores) == (["all"], True, 3)
    assert set(options.until) == {"train"}
    with pytest.raises(NgraftError, match="unrecognized arguments: --colours"):
        parse_arguments(["--colours"])
