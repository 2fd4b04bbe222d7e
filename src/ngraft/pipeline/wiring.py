"""What the Snakefile calls. Nothing here changes a file before Snakemake starts to run jobs.

Snakemake reads the Snakefile once for each `use rule` statement, so a domain can have several
of these.
"""

import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from snakemake.io import ancient

from ngraft.config.schema import Document
from ngraft.pipeline import snakemake_internals as internals
from ngraft.pipeline.conditions import seeds_with_recordings
from ngraft.pipeline.declarations import Condition, Declaration, Param, RuleHelpers
from ngraft.pipeline.domain import Domain
from ngraft.pipeline.job import REPEAT_FLAG, Job, job_name
from ngraft.pipeline.plan import Plan
from ngraft.pipeline.publishing import Publication, stages_to_repeat
from ngraft.pipeline.resources import Resources
from ngraft.pipeline.session import Session
from ngraft.settings.sources import NO_ENGINE
from ngraft.util.paths import POCKETSPHINX_EN


class Wiring:
    def __init__(self, config: Document, workflow: Any) -> None:
        if not config and "--lint" in sys.argv:  # as the workflow catalogue runs it
            config = {"name": "lint", "language": "en", "seed": __file__}
            config |= {"base_model": POCKETSPHINX_EN, "search": {"engine": NO_ENGINE}}
        self._workflow = workflow
        self._session = internals.shared(workflow, Session)
        self._domain: Domain = self._session.domain_of(config)
        points = self._domain.points
        self.folders = self._domain.folders
        self.is_sweep = bool(config.get("sweep"))
        self.unchanged_points = [n for n, point in enumerate(points, 1) if point.is_unchanged]
        self.has_lexicon = all(point.config.lexicon for point in points)
        self.has_recordings = all(seeds_with_recordings(point.config) for point in points)
        self.helpers = RuleHelpers(self._value_of)
        self.resources = Resources(self._job_of, partial(internals.runs_jobs_here, workflow))

    def connect(self, rules: Any) -> None:
        """Hand over the rules. A module is planned later, as its rules may yet be changed."""
        self._domain.rules.add(internals.rules_by_name(rules))
        if not internals.is_module(self._workflow):
            _ = self.plan

    @property
    def plan(self) -> Plan:
        return self._domain.plan

    def _job_of(self, wildcards: Any, stage: str = "") -> Job:
        if not (key := wildcards.get("key")):
            return self._domain.job_of_copy(stage)
        return self._session.job_of(self._domain, job_name(key, wildcards.get("shard")))

    def _value_of(self, declaration: Declaration, wildcards: Any) -> object:
        if not wildcards.get("key"):
            return self._domain.value_for_copy(declaration)
        job = self._job_of(wildcards)
        name = self._domain.rules.name_of(declaration, job.stage)
        if isinstance(declaration, Param):
            return name and job.arguments[name]
        receipts = {str(file.receipt) for file in job.inputs[name]}
        # Keys and receipts stand for the files' contents, so the files' own times do not count.
        return [path if path in receipts else ancient(path) for path in job.listed(name)]

    def job(self, stage: str) -> Callable[[Any, Any], Job]:
        # Snakemake does not track a param that takes `input`. The stage's key does that.
        return lambda wildcards, input: self._job_of(wildcards, stage)

    def threads(self, most: int, condition: Condition) -> int:
        """Return a rule's threads. With little to do it takes one, so that others run beside it."""
        return most if any(condition(point.config) for point in self._domain.points) else 1

    def staged(self, stage: str, file: str) -> str:
        """Return the pattern of a file in a stage's folder."""
        return self.folders.pattern(stage, file)

    @property
    def publication(self) -> Publication:
        return self._domain.publication

    def publish_inputs(self, wildcards: Any) -> list[str]:
        """Return every job's receipt, and a temporary output of each stage whose result is gone.

        Snakemake would keep results that are newer than these, even those of other settings.
        """
        self._session.add_hooks()
        repeated = stages_to_repeat(self.folders.results, self.plan.stage_folders)
        needed = [job.receipt for job in self.plan.jobs.values()]
        needed += [self.folders.stages / folder / REPEAT_FLAG for folder in repeated]
        if not all(map(Path.exists, [self.publication.manifest, *needed])):
            internals.force(self._workflow, self._domain.summary)
        return list(map(str, needed))

    def start(self) -> None:
        self._session.start()

    def finish(self, succeeded: bool) -> None:
        self._session.finish(succeeded)
