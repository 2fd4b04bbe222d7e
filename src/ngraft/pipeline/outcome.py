"""What the events of one start of Snakemake add up to."""

from dataclasses import dataclass, field

from ngraft.util import events

MAX_CAUSES = 3


@dataclass
class SnakemakeOutcome:
    results: str | None = None
    is_partial: bool = False
    began: bool = False
    is_outdated: bool = False
    failed_jobs: dict[str, str] = field(default_factory=dict)  # their causes, by job
    errors: list[str] = field(default_factory=list)  # Snakemake's own
    status: int = 0

    def add(self, event: events.AnyEvent) -> None:
        match event:
            case events.Target(results):
                self.results = results
                self.is_partial |= results is None
            case events.Began():
                self.began = True
            case events.Outdated():
                self.is_outdated = True
            case events.JobFailed(job=job, cause=cause):
                self.failed_jobs[job] = cause
            case events.JobFinished(job=job):
                self.failed_jobs.pop(job, None)
            case events.SnakemakeFailed(text):
                self.errors.append(text)

    @property
    def cause(self) -> str:
        causes = list(dict.fromkeys(self.failed_jobs.values() or self.errors))
        if len(causes) > MAX_CAUSES:
            causes[MAX_CAUSES:] = [f"There are {len(causes) - MAX_CAUSES} more errors."]
        if self.status < 0:
            causes = [f"Snakemake was killed by signal {-self.status}. Run again to go on."]
        return "\n".join(causes) or "Snakemake failed. Its log is in .snakemake/log."
