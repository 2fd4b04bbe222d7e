"""Showing the events of a run as plain lines, with the progress of a stage's jobs added up."""

import sys
import time
from collections import defaultdict
from dataclasses import dataclass, field

from ngraft.util import events
from ngraft.util.progress import Count, pause_between_lines

MAX_RUNNING_SHARE = 0.99


@dataclass
class StageProgress:
    jobs: int = 0
    finished: set[str] = field(default_factory=set)
    counts: dict[str, events.JobAdvanced] = field(default_factory=dict)  # the last of each job
    started: float = field(default_factory=time.monotonic)
    last_line: float = field(default_factory=time.monotonic)

    @property
    def jobs_done(self) -> float:
        """The finished jobs, and the shares of the running ones."""
        running = (count for job, count in self.counts.items() if job not in self.finished)
        shares = (min(c.done / c.total, MAX_RUNNING_SHARE) for c in running if c.total)
        return len(self.finished) + sum(shares)

    def describe(self, unit: str) -> str:
        counts = [count for count in self.counts.values() if count.unit == unit]
        done = sum(count.done for count in counts)
        total = sum(count.total or 0 for count in counts)
        text = str(Count(done, total if all(count.total for count in counts) else None, unit))
        begun = len(self.finished.union(self.counts))
        return f"{text}, in {begun} of {self.jobs} jobs" if begun < self.jobs else text


class Display:
    """Prints plain lines, for a log or a pipe."""

    def __init__(self) -> None:
        self.stages = defaultdict[str, StageProgress](StageProgress)
        self._failures: dict[str, str] = {}

    def print(self, line: str) -> None:
        print(line, file=sys.stderr, flush=True)

    def show_status(self, stage: str, label: str, text: str) -> None:
        self.print(f"[{label}] {text}")

    def show_count(self, stage: str, text: str) -> None:
        progress = self.stages[stage]
        now = time.monotonic()
        if now - progress.last_line > pause_between_lines(now - progress.started):
            progress.last_line = now
            self.print(f"[{stage}] {text}")

    def show_jobs(self, stage: str) -> None:
        """Show that a job has started or ended. Plain lines leave that out."""

    def close(self) -> None:
        """Give the terminal back."""

    def _start(self, stage: str, job: str) -> None:
        progress = self.stages[stage]
        if not (progress.finished or progress.counts):
            progress.started = progress.last_line = time.monotonic()
        if cause := self._failures.pop(job, None):
            self.print(f"[{stage}] Trying again after this error: {cause}")
        self.show_jobs(stage)

    def show(self, event: events.AnyEvent) -> None:
        match event:
            case events.Line(text):
                self.print(text)
            case events.Scheduled(jobs):
                for stage, count in jobs.items():
                    self.stages[stage].jobs = count
            case events.JobStarted(stage, job):
                self._start(stage, job)
            case events.JobSaid(stage, label, text):
                self.show_status(stage, label, text)
            case events.JobAdvanced(stage, job, unit=unit):
                self.stages[stage].counts[job] = event
                self.show_count(stage, self.stages[stage].describe(unit))
            case events.JobFinished(stage, job):
                self.stages[stage].finished.add(job)
                self.show_jobs(stage)
            case events.JobFailed(_, job, cause):
                self._failures[job] = cause
