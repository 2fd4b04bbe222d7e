"""Between the plan and Snakemake: reading the rules' declarations, and answering for them."""

import os
import pickle
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient
from snakemake.settings.types import DeploymentMethod

from ngraft.config.schema import Document
from ngraft.errors import NgraftError
from ngraft.pipeline import start
from ngraft.pipeline.claims import claim, mark_alive
from ngraft.pipeline.declarations import Declaration, Param, StageFile, UserFile, Words, leaves
from ngraft.pipeline.launch import INSPECTS, LAUNCHED
from ngraft.pipeline.plan import Node, Plan, Rule
from ngraft.pipeline.resume import clear_unfinished, unfinished
from ngraft.pipeline.rulebook import save_rules
from ngraft.pipeline.runner import ERROR_PREFIX
from ngraft.util.files import files_below


@contextmanager
def _reported() -> Iterator[None]:
    try:
        yield
    except NgraftError as error:
        raise WorkflowError(f"{ERROR_PREFIX}{error}") from None


def _declared(rule: Any) -> Rule:
    inputs = list(rule.input._allitems())
    params = [pair for pair in rule.params._allitems() if isinstance(pair[1], Param)]
    # Conditions come first, so that a stage with nothing to do asks for no others.
    declared = [p for p in params if not p[0]] + inputs + [p for p in params if p[0]]
    names = {n: re.sub(r"\{shard,.*?\}", "{shard}", Path(f).name) for n, f in rule.output.items()}
    return Rule(declared, names)


class Wiring:
    def __init__(self, config: Document, workflow: Any) -> None:
        files = ", ".join(map(str, workflow.overwrite_configfiles or []))
        with _reported():
            self.plan = Plan(config, os.environ.get(LAUNCHED) or files or "The config")
        self._workflow, self.words = workflow, Words(self._planned)
        self._jobs = tempfile.TemporaryDirectory(prefix="ngraft-jobs-")

    def connect(self, rules: Any) -> None:
        """Call this after the last rule."""
        plan = self.plan
        workflow = self._workflow
        with _reported():
            plan.derive(cache(lambda stage: _declared(getattr(rules, stage).rule)))
            # So that a dry run sees a change. A tracked param would make Snakemake load pandas.
            getattr(rules, plan.last.stage).rule.shellcmd += f" # {plan.last.key}"
            if workflow.is_main_process and workflow.output_settings.dryrun:
                from ngraft.pipeline.estimate import describe_searches

                print(describe_searches(plan), end="", file=sys.stderr)
            elif workflow.is_main_process and not any(map(INSPECTS.fullmatch, sys.argv)):
                self._alive = mark_alive(plan.stages)
                self._claim = claim(
                    plan.stages, lambda: {j.receipt.parent for j in unfinished(plan)}
                )
                clear_unfinished(plan)
                if LAUNCHED in os.environ:
                    save_rules({r.name: _declared(r) for r in workflow.rules if r.shellcmd})

    def _node(self, wildcards: Any) -> tuple[Node, int | None]:
        if not (node := self.plan.nodes.get(wildcards.get("key", self.plan.last.key))):
            raise NgraftError("An input file, the config or ngraft changed in the run. Run again.")
        return node, int(wildcards.shard) if node.shards else None

    def _planned(self, declaration: Declaration, wildcards: Any) -> object:
        node, shard = self._node(wildcards)
        value = node.values[declaration]
        if isinstance(declaration, Param):
            return self.plan.argument(value, shard)
        made = leaves(self.plan.argument([*leaves(value, StageFile)], shard), Path)
        # A user's file counts by its digest, not its time. Snakemake takes braces for wildcards.
        given = (str(file.path) for file in leaves(value, UserFile))
        return [*map(str, made), *(ancient(path) for path in given if "{" not in path)]

    def job(self, wildcards: Any, input: Any) -> list[str]:
        """A `script:` would do, but importing Snakemake again costs each job a quarter second."""
        node, shard = self._node(wildcards)
        path = Path(self._jobs.name, f"{node.key}-{shard}")
        if not path.exists():
            path.write_bytes(pickle.dumps(self.plan.job(node, shard)))
        in_conda = DeploymentMethod.CONDA in self._workflow.deployment_settings.deployment_method
        return ["python" if in_conda else sys.executable, "-P", start.__file__, str(path)]

    def staged(self, stage: str, file: str) -> str:
        return str(self.plan.stages / stage / "{key}" / file)

    def results(self, *names: str) -> list[str]:
        return [str(self.plan.results / name) for name in names]

    def memory(self, least: int, per_mb: float = 0) -> Callable[[Any, Any, int], int]:
        def megabytes(wildcards: Any, input: Any, attempt: int) -> int:
            _ = input.size_mb  # fails until the inputs exist, so that Snakemake asks again then
            files = (f for path in input if per_mb for f in files_below(path) or [Path(path)])
            return int(attempt * (least + per_mb * sum(f.stat().st_size for f in files) / 1e6))

        return megabytes

    def print_summary(self) -> None:
        if self.plan.stamp.exists() and not os.environ.get(LAUNCHED):
            print((self.plan.results / "summary.txt").read_text(encoding="utf-8"))
