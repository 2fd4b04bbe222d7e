"""The plan of a run: where its files lie, and the jobs that Snakemake may be asked for."""

from dataclasses import dataclass
from pathlib import Path

from ngraft.pipeline.job import Job
from ngraft.settings.run import Config

STAGES_FOLDER = ".stages"
# The stages that see all points of a sweep. Their folder `files` goes into the results.
FINAL_STAGES = ("deliver", "deliver_model", "export", "report")


@dataclass(frozen=True)
class Folders:
    results: Path
    stages: Path
    cache: Path

    @classmethod
    def of(cls, config: Config) -> "Folders":
        output = Path(config.output)
        return cls(output / config.name, output / STAGES_FOLDER, Path(config.cache))

    def pattern(self, stage: str, file: str) -> str:
        """Return a file of a stage's folder, with Snakemake's wildcard for the key."""
        return str(self.stages / stage / "{key}" / file)

    @property
    def saved_plan(self) -> Path:
        """The file from which a cluster's nodes read the plan, while the run lasts."""
        return self.stages / ".plans" / f"{self.results.name}.pickle"


@dataclass(frozen=True)
class Plan:
    jobs: dict[str, Job]  # by name; each comes after those whose files it reads

    @property
    def final_jobs(self) -> list[Job]:
        return [job for job in self.jobs.values() if job.stage in FINAL_STAGES]

    @property
    def key(self) -> str:
        """The key of the last job, which depends on all others."""
        return next(reversed(self.jobs.values())).key

    @property
    def stage_folders(self) -> list[str]:
        return list(dict.fromkeys(f"{job.stage}/{job.key}" for job in self.jobs.values()))
