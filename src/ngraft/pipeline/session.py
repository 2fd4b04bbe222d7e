"""The start and the end of a run: taking turns with other runs, and tidying up."""

import fcntl
import os
import pickle
import signal
import socket
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import IO, Any

from ngraft.config.schema import Document
from ngraft.errors import NgraftError
from ngraft.pipeline import snakemake_internals as internals
from ngraft.pipeline.domain import Domain, reported
from ngraft.pipeline.job import Job
from ngraft.pipeline.launch import launched_config
from ngraft.report.receipts import read_receipt
from ngraft.util.events import Outdated, announce, say
from ngraft.util.files import open_output
from ngraft.util.locks import FOLDER_LOCK, open_lock, try_lock
from ngraft.util.temporary import abandoned_files, remove


def _last_change(path: Path) -> int | None:
    with suppress(OSError):
        return path.stat().st_mtime_ns
    return None


def _wait_for(lock: IO[str], holder: str) -> None:
    # Snakemake's own handler would only note a SIGTERM, and wait for jobs that have not begun.
    handler = signal.signal(signal.SIGTERM, signal.SIG_DFL)
    say(f"[run] Waiting for another run in this folder: {holder or 'just starting'}")
    fcntl.flock(lock, fcntl.LOCK_EX)
    signal.signal(signal.SIGTERM, handler)


class FolderLock:
    """Holds an output folder. While a run lasts, the lock file names its process.

    Snakemake's own locks outlive a killed run, and refuse a second run instead of letting it wait.
    """

    def __init__(self, stages: Path) -> None:
        self._file = stages / FOLDER_LOCK
        self._change_when_planned = _last_change(self._file)

    def _holder(self) -> str:
        self._lock.seek(0)
        return self._lock.read().strip()

    def _set_holder(self, text: str) -> None:
        self._lock.truncate(0)
        self._lock.write(text)
        self._lock.flush()

    def take(self) -> bool:
        """Wait for the folder, and return whether the last run in it was killed."""
        others_ran = _last_change(self._file) != self._change_when_planned
        self._lock = open_lock(self._file, "Choose another `output`.")
        if not try_lock(self._lock):
            _wait_for(self._lock, self._holder())
            others_ran = True
        # Without `ngraft run` to start again, the jobs that both runs have are done twice.
        if others_ran and announce(Outdated()):
            raise NgraftError("Another run has changed this folder. Run again.")
        was_killed = bool(self._holder())
        self._set_holder(f"process {os.getpid()} on {socket.gethostname()}\n")
        return was_killed

    def release(self) -> None:
        self._set_holder("")
        self._lock.close()


def _forget_unfinished(domain: Domain) -> None:
    """Remove the receipts of failed and provisional jobs, so that the next run repeats them."""
    for job in domain.plan.jobs.values():
        receipt = read_receipt(job.receipt)
        if not receipt or receipt.error or receipt.provisional:
            job.receipt.unlink(missing_ok=True)


class Session:
    """All domains of a Snakemake process. Those with one output folder share stages and a lock."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        self._domains: dict[str, Domain] = {}
        self._locks: dict[Path, FolderLock] = {}
        self._running: list[Domain] = []
        self._has_hooks = False

    def domain_of(self, config: Document) -> Domain:
        if (name := repr(config)) not in self._domains:
            domain = self._domains[name] = Domain(config, self._workflow)
            stages = domain.folders.stages.resolve()
            self._locks.setdefault(stages, FolderLock(stages))
        return self._domains[name]

    def job_of(self, domain: Domain, name: str) -> Job:
        """Return a domain's job. One that domains share is the first's: the others refuse it."""
        self.add_hooks()
        sharing = (d for d in self._domains.values() if d.folders.stages == domain.folders.stages)
        if next((each for each in sharing if name in each.plan.jobs), None) is not domain:
            raise NgraftError("An input file, the config or ngraft changed in the run. Run again.")
        return domain.plan.jobs[name]

    def add_hooks(self) -> None:
        """Call this once all Snakefiles are read, or a later `onstart:` would replace ours."""
        if not self._has_hooks:
            self._has_hooks = True
            ends = partial(self.finish, True), partial(self.finish, False)
            internals.add_hooks(self._workflow, self.start, *ends)

    def _folders_in_use(self) -> list[Path]:
        """Return them in one order for all processes, so that no two wait for each other."""
        return sorted({domain.folders.stages.resolve() for domain in self._running})

    def start(self) -> None:
        if self._running:
            return
        self._running = [domain for domain in self._domains.values() if domain.is_planned]
        with reported():
            killed = [folder for folder in self._folders_in_use() if self._locks[folder].take()]
        for domain in self._running:
            folders = domain.folders
            if folders.stages.resolve() in killed:
                for path in abandoned_files(folders.stages.parent, folders.cache):
                    remove(path)
            with open_output(folders.saved_plan) as stream:
                pickle.dump(domain.plan, stream)

    def finish(self, succeeded: bool) -> None:
        for domain in self._running:
            _forget_unfinished(domain)
            domain.folders.saved_plan.unlink(missing_ok=True)
            if succeeded and domain.publication.manifest.exists() and not launched_config():
                print(f"\n{domain.summary.read_text(encoding='utf-8')}", end="", flush=True)
        for folder in self._folders_in_use():
            self._locks[folder].release()
        self._running = []
