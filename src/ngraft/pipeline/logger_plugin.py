"""The Snakemake logger plugin. It makes the events of `ngraft run`, or else prints a line a job."""

import logging
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from ngraft.pipeline.job import ERROR_PREFIX, job_name
from ngraft.pipeline.outcome import SnakemakeOutcome
from ngraft.util import events

TARGET_RULE = "all"
OS_ERROR = re.compile(r"Error: \[Errno \d+\] (.*?): '(.*)'")
OS_REMEDY = "Check its permissions and the free space. $XDG_CACHE_HOME moves the home's cache."
WORTH_SHOWING = re.compile(r"Nothing to be done|Creating conda environment")
# What Snakemake says at every start, and after every failure.
ROUTINE = re.compile(r"Building DAG|Assuming unrestricted|Exiting because|At least one job did not")


def _cause_in(logs: Iterable[str]) -> str | None:
    """Return the error that a job wrote into its log, which works from any machine."""
    for log in logs:
        with suppress(OSError):
            text = Path(log).read_text(encoding="utf-8", errors="replace")
            if ERROR_PREFIX in text:
                return text.rpartition(ERROR_PREFIX)[2].strip()
    return None


def _stages_line(jobs: Mapping[str, int]) -> str:
    stages = (f"{stage} ×{count}" if count > 1 else stage for stage, count in jobs.items())
    return f"[run] {sum(jobs.values())} jobs would run: {', '.join(stages)}."


class LogHandler(LogHandlerBase):
    writes_to_stream = True
    writes_to_file = False
    has_filter = False
    has_formatter = False
    needs_rulegraph = False

    def __post_init__(self) -> None:
        self._jobs: dict[int, tuple[str, str]] = {}  # the stage and the name, by Snakemake's number
        self._failed: set[int] = set()
        self._began = False
        self._total = 0
        self._unreported = SnakemakeOutcome()

    def _tell(self, event: events.AnyEvent) -> None:
        if events.announce(event):
            return
        self._unreported.add(event)
        if isinstance(event, events.JobStarted):
            of_all = f" of {self._total}" if self._total else ""  # --quiet can hide the total
            events.say(f"[{event.stage}] Job {len(self._jobs)}{of_all}")

    def close(self) -> None:
        outcome, self._unreported = self._unreported, SnakemakeOutcome()
        if outcome.failed_jobs or outcome.errors:
            events.say(f"Error: {outcome.cause}")
        super().close()

    def emit(self, record: logging.LogRecord) -> None:
        facts: Mapping[str, Any] = vars(record)
        match facts.get("event"):
            case LogEvent.WORKFLOW_STARTED:
                self._began = True
                self._tell(events.Began())
            case LogEvent.RUN_INFO:
                self._schedule(facts.get("stats", {}))
            case LogEvent.JOB_INFO if not self.common_settings.dryrun:
                self._start(facts["jobid"], facts["rule_name"], facts["wildcards"])
            case LogEvent.JOB_FINISHED if facts["job_id"] in self._jobs:
                self._tell(events.JobFinished(*self._jobs[facts["job_id"]]))
            case LogEvent.JOB_ERROR:
                self._fail([facts], facts)
            case LogEvent.GROUP_ERROR:
                self._fail(facts["job_error_info"], facts)
            case _ if record.levelno >= logging.ERROR:
                self._report_error(self.format(record))
            case None if self._is_worth_showing(record):
                events.say(self.format(record))
                return
        if self.common_settings.verbose:
            events.say(self.format(record))

    def _is_worth_showing(self, record: logging.LogRecord) -> bool:
        text = record.getMessage()
        if not self._began:  # what an inspection says is its result
            return not ROUTINE.match(text)
        return record.levelno >= logging.WARNING or bool(WORTH_SHOWING.match(text))

    def _schedule(self, counts: Mapping[str, int]) -> None:
        jobs = {rule: count for rule, count in counts.items() if rule not in (TARGET_RULE, "total")}
        if jobs and not self._total:
            self._total = sum(jobs.values())
            self._tell(events.Scheduled(jobs))
            if self.common_settings.dryrun:
                events.say(_stages_line(jobs))

    def _start(self, number: int, rule: str, wildcards: Mapping[str, str]) -> None:
        self._failed.discard(number)
        if rule != TARGET_RULE:
            self._jobs[number] = rule, job_name(wildcards.get("key", ""), wildcards.get("shard"))
            self._tell(events.JobStarted(*self._jobs[number]))

    def _fail(self, jobs: list[Mapping[str, Any]], facts: Mapping[str, Any]) -> None:
        """Report a failed job, or those of a group's jobs that name a cause."""
        # After a group's error, Snakemake reports each of its jobs as failed too.
        jobs = [job for job in jobs if job["jobid"] in self._jobs.keys() - self._failed]
        self._failed.update(job["jobid"] for job in jobs)
        causes = {job["jobid"]: cause for job in jobs if (cause := _cause_in(job["log"]))}
        if jobs and not causes and not self._jobs[jobs[0]["jobid"]][1]:  # a rule of the user's
            logs = ", ".join(jobs[0]["log"]) or "its output above"
            self._tell(events.SnakemakeFailed(f"{jobs[0]['rule_name']} failed. See {logs}."))
        elif jobs and not causes:
            logs = ", ".join([*jobs[0]["log"], *facts.get("aux_logs", [])])
            detail = " ".join(str(facts.get("rule_msg") or "").split())
            causes[jobs[0]["jobid"]] = (
                f"{jobs[0]['rule_name']} ended without a message. It may have run out of memory "
                f"or time, or not have started. See {logs}. {detail}"
            ).strip()
        for number, cause in causes.items():
            self._tell(events.JobFailed(*self._jobs[number], cause))

    def _report_error(self, text: str) -> None:
        if ERROR_PREFIX in text:
            text = text.rpartition(ERROR_PREFIX)[2].partition('\n  File "')[0]  # no traceback
        elif os_error := OS_ERROR.search(text):  # such as its cache in a read-only home
            text = f"Snakemake cannot use {os_error[2]}: {os_error[1]}. {OS_REMEDY}"
        if not ROUTINE.search(text):
            self._tell(events.SnakemakeFailed(text.strip()))
