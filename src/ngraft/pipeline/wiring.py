"""The plan, in the terms that Snakemake's rules ask for."""

import os
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError

from ngraft.errors import NgraftError
from ngraft.files import files_below
from ngraft.pipeline.job import Job, summary_name
from ngraft.pipeline.locks import SNAKEMAKE_FOLDER, mark_alive
from ngraft.pipeline.plan import Plan

SHARDED = ("fetch", "extract", "normalise", "score", "decode", "find")
LAUNCHED = "NGRAFT_LAUNCHED"  # set by `ngraft run`, which prints the summary itself
# Snakemake does not tell a Snakefile whether it is read in order to run jobs.
INSPECTS = re.compile(
    r"--(?:dag|rulegraph|filegraph|lint|report|unlock|list.*|summary|help|delete-.*)(?:=.*)?|-[hlS]"
)


class Wiring:
    def __init__(self, config: dict[str, Any], workflow: Any) -> None:
        name = ", ".join(map(str, workflow.overwrite_configfiles or [])) or "The config"
        try:
            self._plan = plan = Plan(config, name)
            if workflow.is_main_process and workflow.output_settings.dryrun:
                from ngraft.pipeline.estimate import describe_searches

                print(describe_searches(plan), end="", file=sys.stderr)
            elif workflow.is_main_process and not any(map(INSPECTS.fullmatch, sys.argv)):
                self._marks = mark_alive(SNAKEMAKE_FOLDER), mark_alive(plan.stages)
                plan.forget_failures()
        except NgraftError as error:
            raise WorkflowError(str(error)) from None
        self.stamp = str(plan.stamp)
        self.optional_results = ["sweep.tsv"] if plan.is_sweep else []
        if all(point.settings["lexicon"] for point in plan.points):
            self.optional_results += ["adapted.dict", "new_words.tsv"]

    def _job(self, stage: str, wildcards: Any) -> Job:
        shard = int(wildcards.shard) if stage in SHARDED else None
        return self._plan.job(self._plan.node(stage, wildcards.get("key")), shard)

    def results(self, *names: str) -> list[str]:
        return [str(self._plan.results / name) for name in names]

    def summary(self, stage: str) -> str:
        name = summary_name("{shard}" if stage in SHARDED else None)
        return str(self._plan.stages / stage / "{key}" / name)

    def log(self, stage: str) -> str:
        name = "shard-{shard}.log" if stage in SHARDED else "stage.log"
        return str(self._plan.stages / stage / "{key}" / name)

    def inputs(self, stage: str) -> Callable[[Any], list[str]]:
        def summaries(wildcards: Any) -> list[str]:
            job = self._job(stage, wildcards)
            paths = (p for out in job.upstream.values() for p in out.summary_paths(job.shard))
            return list(dict.fromkeys(map(str, paths)))

        return summaries

    def job(self, stage: str) -> Callable[[Any, Any], Job]:
        # Snakemake does not track a parameter that takes `input`; the fingerprint does that.
        return lambda wildcards, input: self._job(stage, wildcards)

    def mix_threads(self, wildcards: Any) -> int:
        """The mix of base and seed is small, and with one thread it can run beside the search."""
        return 2 if "train" in self._job("mix", wildcards).upstream else 1

    def memory(self, stage: str, least: int, per_mb: float) -> Callable[[Any, Any, int], int]:
        """Megabytes: `least`, plus `per_mb` for each that the job may read, times the attempt."""

        def megabytes(wildcards: Any, input: Any, attempt: int) -> int:
            job = self._job(stage, wildcards)
            _ = input.size_mb  # fails until the inputs exist, so that Snakemake asks again then
            files = [f for out in job.upstream.values() for f in files_below(out.folder)]
            size = sum(f.stat().st_size for f in [*files, *map(Path, job.files)] if f.is_file())
            return int(attempt * (least + per_mb * size / 1e6))

        return megabytes

    def print_summary(self) -> None:
        summary = self._plan.results / "summary.txt"
        if summary.exists() and self._plan.stamp.exists() and not os.environ.get(LAUNCHED):
            print(summary.read_text(encoding="utf-8"))
