"""All that ngraft takes from Snakemake beyond its documented interface.

tests/pipeline/test_snakemake_internals.py and test_modules.py try each function.
"""

import io
from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import redirect_stderr
from functools import partial
from pathlib import Path
from typing import Any, TypeVar, cast

from ngraft.errors import NgraftError

Shared = TypeVar("Shared")
Hook = Callable[[], None]


def shared(workflow: Any, make: Callable[[Any], Shared]) -> Shared:
    """Return the one object that all modules of a workflow get, made on the first call."""
    if not hasattr(workflow, "ngraft"):
        workflow.ngraft = make(workflow)
    return cast(Shared, workflow.ngraft)


def rules_by_name(rules: Any) -> dict[str, Any]:
    """Return the rules themselves, by their names in the Snakefile. `rules.<name>` wraps them."""
    return {name: proxy.rule for name, proxy in rules._rules.items()}


def all_items(directive: Any) -> list[tuple[str | None, Any]]:
    """Return a rule's inputs or params, with None as the name of those that have none."""
    return list(directive._allitems())


def pattern(output: Any) -> str:
    """Return a rule's output without its wildcards' constraints."""
    from snakemake.io import strip_wildcard_constraints

    return str(strip_wildcard_constraints(output))


def is_in_use(workflow: Any, rule: Any) -> bool:
    """Whether `use rule` has taken this version of a rule, and no later one has replaced it."""
    return any(each is rule for each in workflow.rules)


def is_module(workflow: Any) -> bool:
    """Whether the Snakefile that is being read is a module."""
    return not workflow.modifier.is_main_snakefile()


def add_hooks(workflow: Any, start: Hook, success: Hook, error: Hook) -> None:
    """Have these called before the main Snakefile's hooks. Snakemake calls none of a module."""

    def both(ours: Hook, theirs: Callable[[Any], None], log: Any) -> None:
        ours()
        theirs(log)

    for name, hook in {"_onstart": start, "_onsuccess": success, "_onerror": error}.items():
        setattr(workflow, name, partial(both, hook, getattr(workflow, name)))


def force(workflow: Any, output: Path) -> None:
    """Have the job run that writes a file. Call this from an input function."""
    workflow.dag.forcefiles.add(str(output))


def is_head_process(workflow: Any) -> bool:
    """Whether this is the Snakemake that the user started, and not one on a cluster's node."""
    return bool(workflow.is_main_process)


def is_dry_run(workflow: Any) -> bool:
    return bool(workflow.output_settings.dryrun)


def runs_jobs_here(workflow: Any) -> bool:
    """Whether jobs run on this machine. Snakemake knows that once it starts to run them."""
    return not workflow.non_local_exec


def config_files(workflow: Any) -> list[str]:
    """Return the files that were given with `--configfile`."""
    return list(map(str, workflow.overwrite_configfiles or []))


def parse_arguments(arguments: Sequence[str]) -> Namespace:
    """Read a command line as Snakemake does, with its profiles and environment variables."""
    from snakemake.cli import parse_args

    with redirect_stderr(io.StringIO()) as complaint:
        try:
            options: Namespace = parse_args(list(arguments))[1]
        except SystemExit as stop:
            if not stop.code:  # --help
                raise
            cause = complaint.getvalue().strip().rpartition("\n")[2].rpartition("error: ")[2]
            raise NgraftError(f"Snakemake refuses the arguments: {cause}") from None
    return options
