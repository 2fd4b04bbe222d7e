"""Running one job: its log, its measurements, and what becomes of its errors."""

import logging
import os
import resource
import sys
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.files import digest, read_json, write_json
from ngraft.pipeline.job import FAILED_SUFFIX, WHOLE_SWEEP, Job, Summary
from ngraft.startup import collect_garbage_rarely

USERS = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
ERROR_PREFIX = "ngraft: error: "
# Imported on demand: a page job should not wait for the speech libraries.
STAGE_MODULES = {
    "inputs": "base seed test_text",
    "web": "queries index search fetch extract",
    "normalising": "normalise",
    "corpus": "score select",
    "models": "train mix prune perplexity",
    "lexicons": "g2p lexicon",
    "speech": "decoder_model tune decode wer",
    "keywords": "find keywords",
    "publish": "survivors publish",
}


def stage_function(stage: str) -> Callable[[Job], Summary]:
    module = next(name for name, stages in STAGE_MODULES.items() if stage in stages.split())
    function: Callable[[Job], Summary]
    function = getattr(import_module(f"ngraft.pipeline.stages.{module}"), f"run_{stage}")
    return function


class _Messages(logging.Handler):
    """Shows progress at once, and saves warnings for the summary at the end of the run."""

    def __init__(self, label: str) -> None:
        super().__init__(logging.INFO)
        self.label = label
        self.warnings: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if record.levelno >= logging.WARNING:
            self.warnings.append(record.getMessage())
        else:
            sys.stderr.write(f"[{self.label}] {record.getMessage()}\n")
            sys.stderr.flush()


def _peak_megabytes() -> int:
    own, children = (resource.getrusage(who).ru_maxrss for who in USERS)
    with suppress(OSError):  # Linux's getrusage carries over the peak of the parent, Snakemake
        own = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    return max(own, children) >> (20 if sys.platform == "darwin" else 10)


def _upstream_error(job: Job) -> str | None:
    for out in job.upstream.values():
        for path in out.summary_paths(job.shard):
            if path.with_suffix(FAILED_SUFFIX).exists():
                return str(read_json(path)["error"])
    return None


def _run(job: Job) -> Summary:
    if job.stage not in WHOLE_SWEEP and (error := _upstream_error(job)):
        raise NgraftError(error)
    summary = stage_function(job.stage)(job)
    for path, planned in job.files.items():
        if os.path.isfile(path) and not planned.startswith("set-") and digest(path) != planned:
            raise NgraftError(f"{path}: it changed during the run. Run again.")
    return summary


def run_job(job: Job, log_path: str, threads: int) -> None:
    collect_garbage_rarely()
    label = job.stage if job.shard is None else f"{job.stage} {job.shard + 1}/{job.out.shards}"
    messages, to_file = _Messages(label), logging.FileHandler(log_path, "w", "utf-8")
    to_file.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
    log = logging.getLogger("ngraft")
    log.handlers, log.propagate = [messages, to_file], False
    log.setLevel(logging.DEBUG)
    started, flag = time.monotonic(), job.summary_path.with_suffix(FAILED_SUFFIX)
    try:
        summary = _run(replace(job, threads=max(threads, 1)))
        flag.unlink(missing_ok=True)
    except Exception as error:
        log.debug(traceback.format_exc())
        message = str(error)
        if not isinstance(error, NgraftError):
            message = f"{label} failed with {error!r}. The details are in {log_path}."
        if not job.may_fail:
            sys.exit(ERROR_PREFIX + message.replace("\n", " "))
        flag.touch()
        summary = {"error": message}
    seconds = round(time.monotonic() - started, 1)
    if note := summary.pop("note", None):
        log.info(note)
    usage = {"seconds": seconds, "megabytes": _peak_megabytes(), "warnings": messages.warnings}
    write_json(job.summary_path, summary | usage)
