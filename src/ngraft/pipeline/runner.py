"""Running one job: its log, its measurements, and what becomes of its errors."""

import inspect
import logging
import sys
import time
import traceback
from importlib import import_module

from ngraft.errors import NgraftError
from ngraft.pipeline.job import AffectedPoints, Job, Provisional
from ngraft.report.receipts import Receipt, peak_megabytes, read_receipt
from ngraft.util.files import files_below, write_record, write_text
from ngraft.util.hashing import digest
from ngraft.util.progress import Event, JobMessages, announce
from ngraft.util.startup import collect_garbage_rarely

ERROR_PREFIX = "ngraft: error: "


def call(job: Job, arguments: dict[str, object], threads: int = 1) -> None:
    """A stage is the function `run` of the module that has its rule's name."""
    run = import_module(f"ngraft.pipeline.stages.{job.stage}").run
    offered = {"threads": threads, "shard": job.shard}
    wanted = inspect.signature(run).parameters
    run(**arguments, **{name: value for name, value in offered.items() if name in wanted})


def _run(job: Job, threads: int) -> None:
    for receipt in map(read_receipt, job.upstream if job.stake else []):
        if receipt and receipt.error:
            raise NgraftError(receipt.error)
    call(job, job.arguments, threads)
    for path, planned in job.digests.items():
        if digest(path) != planned:
            raise NgraftError(f"{path}: it changed during the run. Run again.")


def _fail_points(job: Job, stake: AffectedPoints, error: str) -> None:
    """Leave empty outputs, so that Snakemake goes on with the other points."""
    for point in stake.points:
        write_text(stake.failures / str(point), "")
    # Snakemake removes the old results before `publish`, so that must not be what fails.
    if len(files_below(stake.failures)) == stake.of:
        sys.exit(f"{ERROR_PREFIX}Every point of the sweep failed. {error}")
    for path in job.outputs:
        if not path.exists():
            path.touch() if path.suffix else path.mkdir()


def run_job(job: Job, log_path: str, threads: int) -> None:
    collect_garbage_rarely()
    label = f"{job.stage} {job.shard.number + 1}/{job.shard.of}" if job.shard else job.stage
    messages = JobMessages(label, job.stage, str(job.receipt))
    to_file = logging.FileHandler(log_path, "w", "utf-8")
    to_file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    log = logging.getLogger("ngraft")
    log.handlers = [messages, to_file]
    log.propagate = False
    log.setLevel(logging.DEBUG)
    started = time.monotonic()
    error = None
    provisional = False
    job.receipt.unlink(missing_ok=True)
    announce(Event(job.stage, str(job.receipt), 0.0))
    try:
        _run(job, max(threads, 1))
    except Provisional as reason:
        log.warning(str(reason))
        provisional = True
    except Exception as fault:
        log.debug(traceback.format_exc())
        error = str(fault).replace("\n", " ")
        if not isinstance(fault, NgraftError):
            error = f"{label} failed with {fault!r}. The details are in {log_path}."
        if not job.stake:
            sys.exit(ERROR_PREFIX + error)
        _fail_points(job, job.stake, error)
    files = [f for path in job.outputs for f in (files_below(path) if path.is_dir() else [path])]
    folder = job.receipt.parent
    sizes = {str(f.relative_to(folder)): f.stat().st_size for f in files if f.suffix != ".log"}
    cost = round(time.monotonic() - started, 1), peak_megabytes()
    receipt = Receipt(
        job.stage,
        job.key,
        *cost,
        messages.warnings,
        messages.notes,
        error,
        sizes,
        job.uses,
        provisional,
    )
    write_record(job.receipt, receipt)
    announce(Event(job.stage, str(job.receipt), 1.0))
