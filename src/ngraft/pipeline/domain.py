"""One config in a Snakemake process: its checks and its plan."""

import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, cached_property
from typing import Any

from snakemake.exceptions import WorkflowError

from ngraft.config.schema import Document
from ngraft.config.sweep import expand
from ngraft.errors import NgraftError
from ngraft.pipeline import snakemake_internals as internals
from ngraft.pipeline.checks import check_inputs, check_setup
from ngraft.pipeline.declarations import Declaration
from ngraft.pipeline.job import ERROR_PREFIX, Job, Shard
from ngraft.pipeline.launch import launched_config
from ngraft.pipeline.plan import Folders, Plan
from ngraft.pipeline.planner import Planner
from ngraft.pipeline.publishing import Publication
from ngraft.pipeline.rule_files import RuleFiles
from ngraft.util.events import Target, announce, say


@contextmanager
def reported() -> Iterator[None]:
    try:
        yield
    except NgraftError as error:
        raise WorkflowError(f"{ERROR_PREFIX}{error}") from None


def _refuse_stages_as_targets(plan: Plan) -> None:
    """A rule with wildcards cannot be a target, and Snakemake's own message gives no remedy."""
    stages = {job.stage for job in plan.jobs.values()}
    if "snakemake" in sys.argv[0] and stages.intersection(sys.argv):
        for target in stages.intersection(internals.parse_arguments(sys.argv[1:]).targets):
            raise NgraftError(f"To run the stage {target} and no later one, give --until {target}.")


class Domain:
    def __init__(self, config: Document, workflow: Any) -> None:
        self._workflow = workflow
        files = ", ".join(internals.config_files(workflow))
        self._name = launched_config() or files or "The config"
        with reported():
            self.points = expand(config, self._name)
        self.folders = Folders.of(self.points[0].config)
        self.summary = self.folders.results / "summary.txt"
        self.rules = RuleFiles(workflow, self.folders)
        self._planner = Planner(self.points, cache(self.rules.rule_of))

    @property
    def is_planned(self) -> bool:
        return "plan" in vars(self)

    @cached_property
    def plan(self) -> Plan:
        is_head = internals.is_head_process(self._workflow)
        if not is_head and self.folders.saved_plan.exists():
            saved: Plan = pickle.loads(self.folders.saved_plan.read_bytes())
            return saved
        with reported():
            for point in self.points:
                check_setup(point.config, self._name)
            plan = self._planner.plan()
            check_inputs(plan, self.folders.results, self._name)
            if is_head:
                _refuse_stages_as_targets(plan)
                announce(Target(str(self.folders.results)))
            if is_head and internals.is_dry_run(self._workflow):
                from ngraft.pipeline.estimate import describe_searches

                say(describe_searches(plan, self.points))
        return plan

    @property
    def publication(self) -> Publication:
        return Publication.of(self.plan, self.folders.results)

    def job_of_copy(self, stage: str) -> Job:
        """Return the job of a rule that a user has copied, with outputs of their own."""
        settings = self.points[0].config.evaluate.decoding  # for the resources of a decoder
        return Job(stage=stage, shard=Shard(0, 1), arguments={"settings": settings})

    def value_for_copy(self, declaration: Declaration) -> object:
        with reported():
            return self._planner.value_of(declaration)
