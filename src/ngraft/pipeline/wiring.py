"""What the Snakefile calls: it reads the rules' declarations, plans, and answers for the plan.

Nothing here changes a file before Snakemake calls `start`.
"""

import pickle
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError
from snakemake.io import ancient

from ngraft.config.schema import Document
from ngraft.config.sweep import expand
from ngraft.errors import NgraftError
from ngraft.pipeline import snakemake_internals as internals
from ngraft.pipeline.checks import check_inputs, check_setup
from ngraft.pipeline.conditions import seeds_with_recordings
from ngraft.pipeline.declarations import Declaration, Param, RuleHelpers
from ngraft.pipeline.job import ERROR_PREFIX, Job, job_name
from ngraft.pipeline.launch import launched_config
from ngraft.pipeline.plan import Folders, Plan
from ngraft.pipeline.planner import Planner, Rule
from ngraft.pipeline.publishing import Publication, stages_to_repeat
from ngraft.pipeline.resources import Resources
from ngraft.pipeline.session import Session
from ngraft.settings.sources import NO_ENGINE
from ngraft.util.events import Target, announce, say
from ngraft.util.paths import POCKETSPHINX_EN, workflow_file

# Outputs that the stage's function knows nothing of.
RECEIPT = "receipt"
REPEAT_FLAG = "repeat"


@contextmanager
def _reported() -> Iterator[None]:
    try:
        yield
    except NgraftError as error:
        raise WorkflowError(f"{ERROR_PREFIX}{error}") from None


def _read_rule(rule: Any) -> Rule:
    params = {name: each for name, each in rule.params.items() if isinstance(each, Param)}
    unnamed = [
        each for each in rule.params if isinstance(each, Param) and each not in params.values()
    ]
    outputs = {name: Path(file).name for name, file in rule.output.items() if name != REPEAT_FLAG}
    receipt = outputs.pop(RECEIPT)
    return Rule([*unnamed], internals.declared_inputs(rule), params, outputs, receipt)


def _refuse_stages_as_targets(plan: Plan) -> None:
    """A rule with wildcards cannot be a target, and Snakemake's own message gives no remedy."""
    stages = {job.stage for job in plan.jobs.values()}
    if "snakemake" in sys.argv[0] and stages.intersection(sys.argv):
        for target in stages.intersection(internals.parse_arguments(sys.argv[1:]).targets):
            raise NgraftError(f"To run the stage {target} and no later one, give --until {target}.")


class Wiring:
    def __init__(self, config: Document, workflow: Any) -> None:
        self._workflow = workflow
        self._name = (
            launched_config() or ", ".join(internals.config_files(workflow)) or "The config"
        )
        if not config and "--lint" in sys.argv:  # as the workflow catalogue runs it
            seed = str(workflow_file("Snakefile"))
            config = {"name": "lint", "language": "en", "seed": seed, "base_model": POCKETSPHINX_EN}
            config["search"] = {"engine": NO_ENGINE}
        with _reported():
            self._points = expand(config, self._name)
        self.is_sweep = bool(config.get("sweep"))
        self.unchanged_points = [n for n, p in enumerate(self._points, 1) if p.is_unchanged]
        self.folders = Folders.of(self._points[0].config)
        self.helpers = RuleHelpers(self._planned)
        self.resources = Resources(self._job_of, lambda: internals.runs_jobs_here(workflow))
        self._session = Session(self.folders)

    def connect(self, rules: Any) -> None:
        """Plan the run. Call this after the last stage's rule."""
        self._rule_of = cache(lambda stage: _read_rule(getattr(rules, stage)))
        is_head = internals.is_head_process(self._workflow)
        if not is_head and self.folders.saved_plan.exists():
            self.plan: Plan = pickle.loads(self.folders.saved_plan.read_bytes())
            return
        with _reported():
            for point in self._points:
                check_setup(point.config, self._name)
            self.plan = Planner(self._points, self._rule_of).plan()
            check_inputs(self.plan, self.folders.results, self._name)
            if is_head:
                _refuse_stages_as_targets(self.plan)
                announce(Target(str(self.folders.results)))
            if is_head and internals.is_dry_run(self._workflow):
                from ngraft.pipeline.estimate import describe_searches

                say(describe_searches(self.plan, self._points))

    def _job_of(self, wildcards: Any) -> Job:
        if not (job := self.plan.jobs.get(job_name(wildcards.key, wildcards.get("shard")))):
            raise NgraftError("An input file, the config or ngraft changed in the run. Run again.")
        return job

    def _planned(self, declaration: Declaration, wildcards: Any) -> object:
        job = self._job_of(wildcards)
        rule = self._rule_of(job.stage)
        if isinstance(declaration, Param):
            return next(
                (job.arguments[n] for n, p in rule.params.items() if p is declaration), None
            )
        name = next(name for name, each in rule.inputs.items() if each is declaration)
        files = job.inputs[name]
        receipts = dict.fromkeys(file.receipt for file in files if file.receipt)
        # Keys and receipts stand for the files' contents, so the files' own times do not count.
        others = (str(file.path) for file in files if file.path not in receipts)
        # Snakemake would take braces in a user's path for wildcards.
        return [*(ancient(path) for path in others if "{" not in path), *map(str, receipts)]

    def job(self, wildcards: Any, input: Any) -> Job:
        """Return the param that scripts/run_stage.py takes."""
        return self._job_of(wildcards)

    def staged(self, stage: str, file: str) -> str:
        """Return the pattern of a file in a stage's folder."""
        return str(self.folders.stages / stage / "{key}" / file)

    @property
    def has_lexicon(self) -> bool:
        return all(point.config.lexicon for point in self._points)

    @property
    def has_recordings(self) -> bool:
        return all(seeds_with_recordings(point.config) for point in self._points)

    @property
    def publication(self) -> Publication:
        return Publication.of(self.plan, self.folders.results)

    def receipts(self, wildcards: Any) -> list[str]:
        """Return every job's receipt. Snakemake makes a missing file only if it is asked for."""
        return [str(job.receipt) for job in self.plan.jobs.values()]

    def repeat_flags(self, wildcards: Any) -> list[str]:
        """Return a temporary output of each stage whose results were changed or removed."""
        folders = stages_to_repeat(self.folders.results, self.plan.stage_folders)
        return [str(self.folders.stages / folder / REPEAT_FLAG) for folder in folders]

    def start(self) -> None:
        with _reported():
            self._session.start(self.plan)

    def finish(self, succeeded: bool) -> None:
        self._session.finish(self.plan)
        if succeeded and self.publication.manifest.exists() and not launched_config():
            print((self.folders.results / "summary.txt").read_text(encoding="utf-8"))
