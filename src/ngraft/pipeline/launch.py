"""`ngraft run`: starting Snakemake, showing its events, and naming the cause of a failure."""

import os
import re
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from pathlib import Path
from typing import IO

import msgspec

from ngraft.config.loading import read_config
from ngraft.errors import NgraftError
from ngraft.pipeline.display import Display
from ngraft.pipeline.outcome import SnakemakeOutcome
from ngraft.util import events
from ngraft.util.files import PathLike, write_json
from ngraft.util.hashing import fingerprint
from ngraft.util.paths import workflow_file
from ngraft.util.temporary import abandoned_files, remove, scratch_folder

LAUNCHED = "NGRAFT_LAUNCHED"  # the environment variable that holds the config's name
CONFIG_COPIES = Path(".snakemake", "ngraft")
POLL_SECONDS = 0.05
MAX_STARTS = 20
PROFILE_NOTICE = re.compile(r"Using .*profile .* for setting default")


def launched_config() -> str | None:
    """Return the name of the config if `ngraft run` started this process, and else None."""
    return os.environ.get(LAUNCHED)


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
        *("--snakefile", str(workflow_file("workflow/Snakefile"))),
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
