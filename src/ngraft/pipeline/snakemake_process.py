"""The process in which `ngraft run` has Snakemake run. It ends when `ngraft run` does."""

import os
import signal
import sys
import tempfile
import threading
import time
from argparse import Namespace
from contextlib import suppress

from ngraft.errors import NgraftError
from ngraft.pipeline.snakemake_internals import parse_arguments
from ngraft.util.events import EVENTS_FILE, SnakemakeFailed, Target, announce
from ngraft.util.startup import collect_garbage_rarely
from ngraft.util.threads import available_cores

PATIENCE_SECONDS = 30  # for Snakemake to cancel its jobs


def _is_local(options: Namespace) -> bool:
    return options.executor in (None, "local")


def local_defaults(options: Namespace) -> list[str]:
    """Return the arguments that share out this machine. On a cluster they would cap the run."""
    if not _is_local(options):
        return []
    arguments = []
    if options.cores is None and options.jobs is None:
        arguments += ["--cores", str(available_cores())]
    given = {name: resource.value for name, resource in (options.resources or {}).items()}
    if "gpu" not in given:  # or each job would load its model onto the same one
        arguments += ["--resources", "gpu=1", *(f"{name}={value}" for name, value in given.items())]
    return arguments


def _makes_results(options: Namespace) -> bool:
    is_partial = options.until or options.omit_from or set(options.targets) - {"all", "publish"}
    return not (is_partial or options.dryrun or options.touch)


def _interrupt_once(*_: object) -> None:
    """Raise for the first Ctrl-C only, since a second would stop the cancelling of cluster jobs."""
    signal.signal(signal.SIGINT, lambda *_: None)
    raise KeyboardInterrupt


def _end_with_launcher(lifeline: int, jobs_are_local: bool) -> None:
    os.read(lifeline, 1)  # returns once the launcher has closed its end, or has died
    import psutil

    os.kill(os.getpid(), signal.SIGINT)
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        for job in psutil.Process().children(recursive=True) if jobs_are_local else []:
            with suppress(psutil.Error):
                job.kill()
        time.sleep(0.1)
    os._exit(1)


def main(lifeline: int, arguments: list[str]) -> int:
    collect_garbage_rarely()
    signal.signal(signal.SIGINT, _interrupt_once)
    # The launcher's folder, which a later run removes if this one is killed.
    tempfile.tempdir = os.path.dirname(os.environ[EVENTS_FILE])
    from snakemake.cli import main as snakemake

    try:
        options = parse_arguments(arguments)
        if options.directory:
            raise NgraftError("ngraft run works in the current folder. Change to the other first.")
    except NgraftError as error:
        announce(SnakemakeFailed(str(error)))
        return 1
    if not _makes_results(options):
        announce(Target(None))
    watch = lifeline, _is_local(options)
    threading.Thread(target=_end_with_launcher, args=watch, daemon=True).start()
    end = arguments.index("--") if "--" in arguments else len(arguments)
    own = [*local_defaults(options), "--logger", "ngraft"]
    sys.argv[1:] = [*arguments[:end], *own, *arguments[end:]]  # the last --resources counts
    try:
        snakemake(sys.argv[1:])
    except SystemExit as stop:
        return 1 if stop.code else 0
    except KeyboardInterrupt:
        return 1
    return 0


if __name__ == "__main__":
    status = main(int(sys.argv[1]), sys.argv[2:])
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)  # or Python would wait up to a second for a timer of Snakemake's scheduler
