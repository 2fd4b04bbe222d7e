"""The start and the end of a run: taking turns with other runs, and tidying up."""

import fcntl
import os
import pickle
import socket
from contextlib import suppress
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.pipeline.plan import Folders, Plan
from ngraft.report.receipts import read_receipt
from ngraft.util.events import Outdated, announce, say
from ngraft.util.files import open_output
from ngraft.util.locks import FOLDER_LOCK, open_lock, try_lock
from ngraft.util.temporary import abandoned_files, remove


def _last_change(path: Path) -> int | None:
    with suppress(OSError):
        return path.stat().st_mtime_ns
    return None


class Session:
    """Holds the output folder from Snakemake's `onstart` to its end.

    Snakemake's own locks outlive a killed run, and refuse a second run instead of letting it wait.
    While a run lasts, the lock file names its process.
    """

    def __init__(self, folders: Folders) -> None:
        self._folders = folders
        self._lock_file = folders.stages / FOLDER_LOCK
        self._change_when_planned = _last_change(self._lock_file)

    def _holder(self) -> str:
        self._lock.seek(0)
        return self._lock.read().strip()

    def _set_holder(self, text: str) -> None:
        self._lock.truncate(0)
        self._lock.write(text)
        self._lock.flush()

    def start(self, plan: Plan) -> None:
        others_ran = _last_change(self._lock_file) != self._change_when_planned
        self._lock = open_lock(self._lock_file, "Choose another `output`.")
        if not try_lock(self._lock):
            say(
                f"[run] Waiting for another run in this folder: {self._holder() or 'just starting'}"
            )
            fcntl.flock(self._lock, fcntl.LOCK_EX)
            others_ran = True
        # Without `ngraft run` to start again, the jobs that both runs have are done twice.
        if others_ran and announce(Outdated()):
            raise NgraftError("Another run has changed this folder. Run again.")
        was_killed = bool(self._holder())
        self._set_holder(f"process {os.getpid()} on {socket.gethostname()}\n")
        folders = [self._folders.stages.parent, self._folders.cache] if was_killed else []
        for path in abandoned_files(*folders):
            remove(path)
        with open_output(self._folders.saved_plan) as stream:
            pickle.dump(plan, stream)

    def finish(self, plan: Plan) -> None:
        """Remove the receipts of failed and provisional jobs, so that the next run repeats them."""
        for job in plan.jobs.values():
            receipt = read_receipt(job.receipt)
            if not receipt or receipt.error or receipt.provisional:
                job.receipt.unlink(missing_ok=True)
        self._folders.saved_plan.unlink(missing_ok=True)
        self._set_holder("")
        self._lock.close()
