"""`ngraft run`: starting Snakemake, showing its events, and naming the cause of a failure."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

import msgspec

from ngraft.config.loading import read_config
from ngraft.errors import NgraftError
from ngraft.pipeline.display import Display
from ngraft.util import events
from ngraft.util.files import PathLike, write_json
from ngraft.util.hashing import fingerprint
from ngraft.util.paths import workflow_file
from ngraft.util.temporary import abandoned_files, remove, scratch_folder

LAUNCHED = "NGRAFT_LAUNCHED"  # the environment variable that holds the config's name
CONFIG_COPIES = Path(".snakemake", "ngraft")
POLL_SECONDS = 0.05
MAX_STARTS = 20
MAX_CAUSES = 3
PROFILE_NOTICE = re.compile(r"Using .*profile .* for setting default")


def launched_config() -> str | None:
    """Return the name of the config if `ngraft run` started this process, and else None."""
    return os.environ.get(LAUNCHED)


@dataclass
class SnakemakeOutcome:
    """What the events of one start of Snakemake add up to."""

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


class _Tail:
    """Reads the whole lines that have been added to a file since the last call."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream
        self._rest = b""

    def lines(self) -> list[bytes]:
        *lines, self._rest = (self._rest + self._stream.read()).split(b"\n")
        return lines


def _follow(
    process: subprocess.Popen[bytes], announced: _Tail, printed: _Tail
) -> Iterator[events.AnyEvent]:
    while True:
        has_ended = process.poll() is not None
        for line in printed.lines():
            if not PROFILE_NOTICE.match(text := line.decode(errors="replace")):
                yield events.Line(text)
        yield from map(msgspec.json.Decoder(events.AnyEvent).decode, announced.lines())
        if has_ended:
            return
        time.sleep(POLL_SECONDS)


def _display() -> Display:
    if sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
        from ngraft.pipeline.live import LiveView

        return LiveView()
    return Display()


def _run_snakemake(arguments: list[str], config_name: str, display: Display) -> SnakemakeOutcome:
    outcome = SnakemakeOutcome()
    with ExitStack() as stack:
        scratch = stack.enter_context(scratch_folder())
        (scratch / "events").touch()
        errors = stack.enter_context((scratch / "stderr").open("ab"))
        tails = [_Tail(stack.enter_context((scratch / n).open("rb"))) for n in ("events", "stderr")]
        environment = os.environ | {
            LAUNCHED: config_name,
            events.EVENTS_FILE: str(scratch / "events"),
            "PYTHONUTF8": "1",
        }
        # Snakemake stops when our end of this pipe closes, even if we are killed.
        their_end, our_end = os.pipe()
        module = "ngraft.pipeline.snakemake_process"
        command = [sys.executable, "-P", "-m", module, str(their_end), *arguments]
        process = stack.enter_context(
            subprocess.Popen(command, env=environment, stderr=errors, pass_fds=[their_end])
        )
        os.close(their_end)
        stack.callback(os.close, our_end)
        for event in _follow(process, *tails):
            outcome.add(event)
            display.show(event)
    outcome.status = process.returncode
    return outcome


def run(
    config_file: PathLike, snakemake_arguments: Sequence[str] = (), *, consent: bool = False
) -> Path | None:
    """Run the pipeline. Return the results folder, or None after a dry run or the like.

    `consent` lets words of the seed's recordings go to an online engine.
    """
    config = read_config(config_file)
    if consent and isinstance(search := config.get("search") or {}, dict):
        config["search"] = search | {"consent": True}
    # Snakemake reads only UTF-8. The copy stays, for cluster jobs to read.
    copy = CONFIG_COPIES.absolute() / f"{fingerprint(config)}.json"
    write_json(copy, config)
    arguments = [
        *("--configfile", str(copy)),
        *("--workflow-profile", str(workflow_file("profiles/default"))),
        *("--snakefile", str(workflow_file("Snakefile"))),
        *snakemake_arguments,
    ]
    for path in abandoned_files():
        remove(path)
    for _ in range(MAX_STARTS):
        with closing(_display()) as display:
            outcome = _run_snakemake(arguments, str(config_file), display)
        if not (outcome.status and outcome.is_outdated):
            break
    if outcome.status:
        raise NgraftError(outcome.cause)
    made_results = outcome.began and not outcome.is_partial
    return Path(outcome.results) if made_results and outcome.results else None
