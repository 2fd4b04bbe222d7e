"""Turning a job's `snakemake.input`, `output` and `params` into the arguments of its stage."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Any, get_args, get_origin

from ngraft.errors import NgraftError
from ngraft.pipeline.job import JOB, RECEIPT, REPEAT_FLAG, Job

Files = Mapping[str, str | list[str]]


def _function_of(job: Job) -> Callable[..., None]:
    run: Callable[..., None] = import_module(f"ngraft.pipeline.stages.{job.stage}").run
    return run


def _as_taken(job: Job, name: str, files: list[str]) -> object:
    """Return a user's files as a list, a path or None, as the stage's function takes them."""
    paths = [Path(file).absolute() for file in files]
    parameter = inspect.signature(_function_of(job)).parameters.get(name)
    kind = parameter.annotation if parameter else list[Path]
    if list in map(get_origin, (kind, *get_args(kind))):
        return paths
    if len(paths) > 1:
        raise NgraftError(f"The input {name} of {job.stage} has {len(paths)} files. Give one.")
    return next(iter(paths), None)


def as_directed(job: Job, inputs: Files, outputs: Files, params: Mapping[str, Any]) -> Job:
    """Return the job with what Snakemake gives it, which `use rule … with:` may have changed."""
    given = {name: [own] if isinstance(own, str) else [*own] for name, own in inputs.items()}
    # Only the plan knows the places of these among a sweep's points, and their receipts.
    planned = {n: own for n, own in job.inputs.items() if given.get(n, []) == job.listed(n)}
    arguments = {name: job.arguments[name] for name in planned}
    arguments |= {name: _as_taken(job, name, given[name]) for name in given.keys() - planned.keys()}
    arguments |= {name: value for name, value in params.items() if name != JOB}
    made = {n: Path(str(file)) for n, file in outputs.items() if n not in (RECEIPT, REPEAT_FLAG)}
    return replace(job, inputs=planned, arguments=arguments | made, outputs=[*made.values()])


def call_stage(job: Job, arguments: dict[str, object], threads: int = 1) -> None:
    """Call the function `run` of the module that has the rule's name, with what it asks for."""
    run = _function_of(job)
    offered = arguments | {"threads": threads, "shard": job.shard}
    wanted = inspect.signature(run).parameters
    named = [name for name, each in wanted.items() if each.kind is not each.VAR_KEYWORD]
    if missing := [name for name in named if name not in offered]:
        raise NgraftError(
            f"The rule {job.stage} lacks {', '.join(missing)}. `use rule … with:` replaces all "
            "inputs or all outputs at once, so name each of them."
        )
    if any(each.kind is each.VAR_KEYWORD for each in wanted.values()):
        run(**arguments)
    else:
        run(**{name: offered[name] for name in named})
