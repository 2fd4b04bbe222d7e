"""Finding the jobs that must run, where Snakemake would take their files for finished."""

import shutil
import sys
from pathlib import Path

from ngraft.pipeline.job import Job
from ngraft.pipeline.plan import Plan
from ngraft.report.receipts import read_receipt
from ngraft.util.progress import Event, announce


def _damaged(job: Job) -> list[Path] | None:
    """The files that are gone or cut short; None if the job never ended well."""
    receipt = read_receipt(job.receipt)
    if receipt is None or receipt.error or receipt.provisional or receipt.key != job.key:
        return None
    sizes = {job.receipt.parent / name: size for name, size in receipt.sizes.items()}
    return [file for file, size in sizes.items() if not file.exists() or file.stat().st_size < size]


def unfinished(plan: Plan) -> list[Job]:
    found: dict[Path, Job] = {}
    for job in plan.jobs():
        if not found.keys().isdisjoint(job.upstream) or _damaged(job) != []:
            found[job.receipt] = job
    return list(found.values())


def is_up_to_date(plan: Plan) -> bool:
    """Whether every job has ended, and none of the files has changed since the results."""
    if unfinished(plan):
        return False
    published = plan.stamp.stat().st_mtime_ns
    jobs = list(plan.jobs())[:-1]
    return all(path.lstat().st_mtime_ns <= published for job in jobs for path in job.outputs)


def clear_unfinished(plan: Plan) -> None:
    """Remove what those jobs left, but no result: it stays until its successor is ready."""
    shutil.rmtree(plan.failures, ignore_errors=True)
    for job in unfinished(plan):
        announce(Event(job.stage, str(job.receipt)))
        for file in (_damaged(job) or [])[:1]:
            print(f"[run] {file} is gone or cut short, and is made again", file=sys.stderr)
        if job.receipt != plan.stamp:
            for path in (job.receipt, *job.outputs):
                shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)
        elif plan.stamp.exists():  # `ngraft clean` still spares the stages that it names
            plan.stamp.replace(plan.stamp.with_suffix(".earlier.json"))
