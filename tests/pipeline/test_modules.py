"""The workflow as a module of a user's Snakefile, in real runs without ngraft's profile."""

import signal
import subprocess
import sys

import pytest
import yaml
from support.planning import SNAKEFILE
from support.runs import snakemake
from support.world import prose

from ngraft import normalize, read_model, train, write_model
from ngraft.util.locks import FOLDER_LOCK, locked

MANUAL = (SNAKEFILE.parents[1] / "docs/workflow.md").read_text()
ONE, TWO, CHANGED, COPIED = (
    block.partition("```")[0].replace("path/to/ngraft/workflow/Snakefile", str(SNAKEFILE))
    for block in MANUAL.split("```python\n")[1:]
)
HOOKS = """
onstart:
    printers.wiring.start()
    presses.wiring.start()

onsuccess:
    printers.wiring.finish(succeeded=True)
    presses.wiring.finish(succeeded=True)
    print("the user's own hook")
"""
pytestmark = pytest.mark.slow


@pytest.fixture
def project(tmp_path, write):
    write_model(train(normalize(" ".join(prose("general", "base", 40)))), tmp_path / "base.arpa")
    common = {"language": "en", "base_model": "base.arpa", "lexicon": None}
    common["search"] = {"engine": "none"}
    config = {}
    for name in ("ngraft", "printers", "presses"):
        write(f"{name}.txt", " ".join(prose("printing", name, 14)) + f" The {name} hum.")
        config[name] = common | {"name": name, "seed": f"{name}.txt"}
    write("config.yaml", yaml.safe_dump(config))
    return tmp_path


def run_with(folder, snakefile, *arguments, **options):
    (folder / "Snakefile").write_text(snakefile)
    arguments = "--configfile", "config.yaml", "--scheduler", "greedy", *arguments
    return snakemake(folder, *arguments, snakefile="Snakefile", **options)


def model_of(folder, name):
    return read_model(folder / "results" / name / "adapted.arpa")


@pytest.mark.parametrize("hooks", ["", HOOKS], ids=["no hooks", "hooks"])
def test_two_domains_run_as_two_modules_and_share_their_base(project, hooks):
    shown = run_with(project, TWO + hooks).stdout
    assert shown.count("Results are in") == 2
    assert ("the user's own hook" in shown) == bool(hooks)
    assert {"printers", "presses"} & set(model_of(project, "presses").words) == {"presses"}
    assert {"printers", "presses"} & set(model_of(project, "printers").words) == {"printers"}
    assert len([*project.glob("results/.stages/base/*")]) == 1
    assert (project / "results/.stages" / FOLDER_LOCK).read_text() == ""
    assert "Nothing to be done" in run_with(project, TWO + hooks).stderr


def test_changed_rules_have_their_effect_and_leave_the_usual_stages_alone(project, write):
    write("more.txt", "the flexograph hums\n")
    target = "results/ngraft/adapted.arpa"
    run_with(project, ONE + CHANGED, target)
    changed = model_of(project, "ngraft")
    assert (changed.order, "flexograph" in changed.words) == (4, True)

    write("more.txt", "the linotype hums\n")
    run_with(project, ONE + CHANGED, target)
    assert "linotype" in model_of(project, "ngraft").words

    run_with(project, ONE, target)
    usual = model_of(project, "ngraft")
    assert (usual.order, "linotype" in usual.words) == (3, False)


def test_a_copy_of_a_rule_reads_and_writes_files_of_the_users(project, write):
    write("lines.txt", "movable type\nmovable type\n")
    write("keywords.txt", "")
    config = yaml.safe_load((project / "config.yaml").read_text())
    config["ngraft"] |= {"search": {"engine": "wikipedia"}, "queries": {"method": "rare"}}
    write("config.yaml", yaml.safe_dump(config))
    run_with(project, ONE + COPIED, "queries.json")
    assert "movable type" in (project / "queries.json").read_text()
    assert not [*project.glob("results/.stages/*/*")]

    lacking = COPIED.replace('keywords="keywords.txt",', "")
    failed = run_with(project, ONE + lacking, "queries.json", "--force", fails=True)
    assert "The rule queries lacks keywords" in failed.stderr


def test_the_logger_shows_why_a_rule_of_the_users_failed(project):
    own = 'rule own:\n    output: "own.txt"\n    shell: "exit 7"\n'
    shown = run_with(project, ONE + own, "own.txt", "--logger", "ngraft", fails=True).stderr
    assert "own failed" in shown and "exit status 7" in shown and "memory" not in shown


def test_a_prefix_is_refused_with_the_remedy(project):
    moved = ONE.replace("    config:", '    prefix: "elsewhere"\n    config:')
    assert "set `output` in the config" in run_with(project, moved, fails=True).stderr


def test_a_module_waits_for_another_run_and_ends_when_told_to(project):
    (project / "Snakefile").write_text(ONE)
    command = [sys.executable, "-m", "snakemake", "--cores", "1", "--configfile", "config.yaml"]
    with locked(project / "results/.stages" / FOLDER_LOCK):
        process = subprocess.Popen(command, cwd=project, stderr=subprocess.PIPE, text=True)
        assert any("Waiting for another run" in line for line in process.stderr)
        process.terminate()
        assert process.wait(60) == -signal.SIGTERM
