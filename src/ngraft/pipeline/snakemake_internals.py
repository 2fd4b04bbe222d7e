"""All that ngraft takes from Snakemake beyond its documented interface.

tests/pipeline/test_snakemake_internals.py has a test for each function.
"""

import io
from argparse import Namespace
from collections.abc import Sequence
from contextlib import redirect_stderr
from typing import Any

from ngraft.errors import NgraftError


def declared_inputs(rule: Any) -> dict[str, Any]:
    """Return the named input functions of `rules.<name>` themselves, which `.input` wraps."""
    return dict(rule.rule.input.items())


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
