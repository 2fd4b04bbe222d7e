"""Starting Snakemake for `ngraft run`."""

import os
import re
import signal
import subprocess
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from ngraft.config.loading import read_config
from ngraft.config.resolve import merge
from ngraft.errors import NgraftError
from ngraft.pipeline.plan import Plan
from ngraft.pipeline.resume import is_up_to_date
from ngraft.pipeline.rulebook import SCRATCH, saved_rules
from ngraft.pipeline.runner import ERROR_PREFIX
from ngraft.pipeline.warm import warm_process
from ngraft.util.files import PathLike, write_json
from ngraft.util.hashing import fingerprint
from ngraft.util.paths import workflow_file
from ngraft.util.threads import available_cores

LAUNCHED = "NGRAFT_LAUNCHED"  # set by `ngraft run` to the config's name; it prints the summary
# Snakemake does not tell a Snakefile whether it is read in order to run jobs.
INSPECTS = re.compile(
    r"--(?:dag|rulegraph|filegraph|lint|report|unlock|list.*|summary|help|delete-.*)(?:=.*)?|-[hlS]"
)
CORES = re.compile(r"-c(?:\d*|all)|--cores(?:=.*)?")
# With only these, Snakemake's account of every job is left out.
ROUTINE = re.compile(rf"{CORES.pattern}|\d+|all|-C|--config|\w+=.*", re.DOTALL)
WORTH_SHOWING = re.compile(r"\[[a-z][\w /]*\] |Nothing to be done")
NO_RESULT = re.compile(
    rf"{INSPECTS.pattern}|-[a-z]*n[a-z]*|--(?:dry-?run|until|omit-from|touch)(?:=.*)?|-[UO]"
)


def _with_overrides(config: dict[str, object], arguments: Sequence[str]) -> dict[str, object]:
    """The config as Snakemake will see it after `--config key=value`."""
    if not {"-C", "--config"} & set(arguments):
        return config
    from snakemake.cli import get_argument_parser, parse_config

    return merge(config, parse_config(get_argument_parser().parse_args(list(arguments)).config))


@contextmanager
def _display(routine: bool) -> Iterator[tuple[Callable[[str], object], dict[str, str]]]:
    """Yields what shows a line, and the environment that the jobs need for the display."""
    if not (routine and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"):
        yield sys.stderr.write, {}
        return
    from ngraft.pipeline.live import LiveView

    with (view := LiveView()).drawn() as environment:
        yield view.show, environment


def _follow(
    snakemake: subprocess.Popen[str], everything: bool, show: Callable[[str], object]
) -> str | None:
    """Pass on Snakemake's messages until a stage reports its error; return what went wrong."""
    error = None
    held = []
    for line in snakemake.stderr or []:
        if ERROR_PREFIX in line:  # a job may write into an unfinished line of Snakemake's
            error = error or line.partition(ERROR_PREFIX)[2].strip()
        elif error is None and (everything or WORTH_SHOWING.match(line)):
            show(line)
        else:
            held.append(line)
    if snakemake.wait() == 0:
        return None
    return error or "".join(["Snakemake failed.\n", *held[-30:]]).strip()


def run(
    config_file: PathLike, snakemake_arguments: Sequence[str] = (), *, consent: bool = False
) -> Path | None:
    """Run the pipeline. Return the results folder, or None after a dry run or the like.

    `consent` lets words of the seed's recordings go to an online engine.
    """
    config = read_config(config_file)
    arguments = list(snakemake_arguments)
    config = merge(config, {"search": {"consent": True}}) if consent else config
    if any(re.fullmatch("-d|--directory(=.*)?", argument) for argument in arguments):
        raise NgraftError("ngraft run works in the current folder. Change to the other one first.")
    plan = Plan(_with_overrides(config, arguments), str(config_file))
    routine = all(map(ROUTINE.fullmatch, arguments))
    if routine and plan.stamp.exists() and (rules := saved_rules()):
        plan.derive(rules.__getitem__)
        if is_up_to_date(plan):
            print("Nothing to be done: the results are up to date.", file=sys.stderr)
            return plan.results
    # Snakemake reads only UTF-8. The copy stays, for cluster jobs to read.
    clean = SCRATCH.absolute() / f"{fingerprint(config)}.json"
    write_json(clean, config)
    # Receipts and claims stand in for Snakemake's marks and locks, which outlive a killed run.
    command = [sys.executable, "-m", "ngraft.pipeline.snakemake_main", *arguments]
    command += ["--ignore-incomplete", "--nolock"]
    command += ["--snakefile", str(workflow_file("Snakefile")), "--configfile", str(clean)]
    if not any(CORES.fullmatch(a) or a in ("--profile", "--executor") for a in arguments):
        command += ["--cores", str(available_cores())]
    # Its default scheduler starts a solver for every few jobs, and gains nothing here.
    command += [] if "--scheduler" in arguments else ["--scheduler", "greedy"]
    environment = {**os.environ, LAUNCHED: str(config_file), "PYTHONUTF8": "1"}
    start = partial(subprocess.Popen, stderr=subprocess.PIPE, encoding="utf-8", errors="replace")
    with (
        warm_process() as warm,
        _display(routine) as (show, live),
        start(command, env=environment | warm | live) as snakemake,
    ):
        try:
            error = _follow(snakemake, not routine, show)
        except BaseException:
            snakemake.send_signal(signal.SIGINT)
            snakemake.communicate()
            raise
    if error:
        raise NgraftError(error)
    made = plan.stamp.exists() and not any(map(NO_RESULT.fullmatch, arguments))
    return plan.results if made else None
