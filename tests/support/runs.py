"""Running the project of support/world.py, and looking at what a run left."""

import csv
import subprocess
import sys

from support.commands import ngraft
from support.planning import SNAKEFILE

RUN = [sys.executable, "-m", "ngraft", "run", "config.yaml"]


def run(folder, *arguments, **options):
    return ngraft("run", "config.yaml", *arguments, cwd=folder, **options)


def snakemake(folder, *arguments, snakefile=SNAKEFILE, fails=False):
    command = [sys.executable, "-m", "snakemake", "-s", snakefile, "--cores", "2", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=280)
    assert bool(done.returncode) == fails, done.stderr
    return done


def receipts(folder):
    return list(folder.glob("results/.stages/*/*/summary*.json"))


def stages_run(folder):
    """Run, and return the stages in which a job wrote its log."""

    def logs():
        return {(log, log.stat().st_mtime_ns) for log in folder.glob("results/.stages/*/*/*.log")}

    before = logs()
    run(folder)
    return {log.parts[-3] for log, _ in logs() - before}


def contents(folder):
    return {p: (p.read_bytes(), p.stat().st_mtime_ns) for p in folder.rglob("*") if p.is_file()}


def result(folder, name):
    return folder / "results" / "print" / name


def table(folder, name):
    with result(folder, name).open() as lines:
        return list(csv.DictReader(lines, delimiter="\t"))
