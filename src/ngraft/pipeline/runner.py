"""Running one job: its log, the check of its inputs, its receipt, and what becomes of errors."""

import gc
import logging
import os
import sys
import tempfile
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ngraft.errors import NgraftError
from ngraft.pipeline.directives import Files, as_directed, call_stage
from ngraft.pipeline.job import ERROR_PREFIX, JOB, RECEIPT, Job, Provisional
from ngraft.pipeline.plan import FINAL_STAGES
from ngraft.pipeline.publishing import Publication, files_of, publish
from ngraft.report.receipts import Receipt, read_receipt
from ngraft.util import notes
from ngraft.util.events import JobAdvanced, JobSaid, Outdated, announce, is_watched, say
from ngraft.util.files import files_below, write_record
from ngraft.util.hashing import checksum, portable_digest
from ngraft.util.progress import Count
from ngraft.util.startup import collect_garbage_rarely
from ngraft.util.temporary import scratch_folder

log = logging.getLogger("ngraft")
INTERRUPTED = 130


class DamagedInput(NgraftError):
    """A file of an earlier stage is not as its job left it."""


class JobMessages(logging.Handler):
    """Shows progress and notes at once, and keeps warnings for the summary at the run's end."""

    def __init__(self, stage: str, name: str, label: str) -> None:
        super().__init__(logging.INFO)
        self._stage = stage
        self._name = name
        self._label = label
        self.warnings: list[str] = []
        self.notes: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        shown = False
        if record.levelno >= logging.WARNING:
            self.warnings.append(text)
            return
        if record.name == notes.log.name:
            self.notes.append(text)
        elif isinstance(count := record.msg, Count):
            shown = announce(
                JobAdvanced(self._stage, self._name, count.done, count.total, count.unit)
            )
        else:
            shown = announce(JobSaid(self._stage, self._label, text))
        if not shown:
            say(f"[{self._label}] {text}")


def _describe(fault: Exception, label: str, log_path: str) -> str:
    if isinstance(fault, NgraftError):
        return str(fault).replace("\n", " ")
    log.debug("".join(traceback.format_exception(fault)))
    return f"{label} failed with {fault!r}. The details are in {log_path}."


@contextmanager
def job_process(messages: JobMessages, label: str, log_path: str) -> Iterator[None]:
    """Set up a job's log and temporary folder. A failure ends the process with its cause."""
    collect_garbage_rarely()
    to_file = logging.FileHandler(log_path, "w", "utf-8", errors="replace")
    to_file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    if is_watched():  # progress then comes twice a second
        to_file.addFilter(lambda record: not isinstance(record.msg, Count))
    log.handlers = [messages, to_file]
    log.propagate = False
    log.setLevel(logging.DEBUG)
    try:
        with scratch_folder() as scratch:
            tempfile.tempdir = str(scratch)
            yield
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)
    except Exception as fault:
        cause = ERROR_PREFIX + _describe(fault, label, log_path)
        log.debug(cause)
        sys.exit(1 if is_watched() else cause)
    finally:
        gc.freeze()  # or Python takes its modules apart object by object before it exits


def _checksums(path: Path, folder: Path) -> dict[str, str | None]:
    files = files_below(path) if path.is_dir() else [path]
    return {os.path.relpath(file, folder): checksum(file) for file in files}


def require_intact(path: Path, receipt_file: Path) -> Receipt:
    """Return the receipt of a stage's file or folder. If that is damaged, have it made again."""
    receipt = read_receipt(receipt_file)
    if receipt and path == receipt_file:
        return receipt
    if receipt:
        recorded = {
            name: value
            for name, value in receipt.checksums.items()
            if Path(name).parts[0] == path.name
        }
        if recorded == _checksums(path, receipt_file.parent):
            return receipt
    receipt_file.unlink(missing_ok=True)
    if announce(Outdated()):
        say(f"[run] {path} is damaged, and is made again")
    raise DamagedInput(f"{path}: it is damaged. Run again, and it is made anew.")


def _run_stage(job: Job, threads: int, sees_all_points: bool) -> None:
    for file in dict.fromkeys(job.input_files):
        error = file.receipt and require_intact(file.path, file.receipt).error
        if error and not sees_all_points:
            raise NgraftError(error)
    call_stage(job, job.arguments, threads)
    for file in job.input_files:
        if file.digest and portable_digest(file.path) != file.digest:
            raise NgraftError(f"{file.path}: it changed during the run. Run again.")


def _may_pass(fault: Exception) -> bool:
    """Whether another attempt could succeed, so that Snakemake should see the job fail."""
    causes = [fault, fault.__cause__]
    return any(isinstance(cause, MemoryError | OSError | DamagedInput) for cause in causes)


def _leave_empty_outputs(job: Job) -> None:
    """Let Snakemake go on with the other points of a sweep."""
    for path in job.outputs:
        if path.suffix:
            path.touch()
        else:
            path.mkdir(exist_ok=True)


def run_job(
    inputs: Files, outputs: Files, params: Mapping[str, Any], log_path: str, threads: int
) -> None:
    """Run a job and write its receipt. This is all that workflow/scripts/run_stage.py does."""
    job: Job = params[JOB]
    messages = JobMessages(job.stage, job.name, job.label)
    error = None
    provisional = False
    with job_process(messages, job.label, log_path):
        job = as_directed(job, inputs, outputs, params)
        try:
            _run_stage(job, max(threads, 1), job.stage in FINAL_STAGES)
        except Provisional as reason:
            log.warning(str(reason))
            provisional = True
        except Exception as fault:
            if not job.may_fail or _may_pass(fault):
                raise
            error = _describe(fault, job.label, log_path)
            _leave_empty_outputs(job)
        if not outputs.get(RECEIPT):
            return
        receipt_file = Path(str(outputs[RECEIPT]))
        checksums: dict[str, str | None] = {}
        for path in job.outputs:
            checksums |= _checksums(path, receipt_file.parent)
        receipt = Receipt(
            stage=job.stage,
            checksums=checksums,
            warnings=messages.warnings,
            notes=messages.notes,
            error=error,
            provisional=provisional,
        )
        write_record(receipt_file, receipt)


def run_publish(publication: Publication, log_path: str) -> None:
    """Move a run's files into its results folder. This is all that scripts/publish.py does."""
    with job_process(JobMessages("publish", "", "publish"), "publish", log_path):
        for job in publication.jobs:
            require_intact(files_of(job), job.receipt)
        publish(publication)
