"""What Snakemake and the jobs tell `ngraft run`, through a file to which they all append."""

import os
import sys

import msgspec

EVENTS_FILE = "NGRAFT_EVENTS"  # the environment variable that names it


class Event(msgspec.Struct, tag=True, frozen=True):
    pass


class Line(Event, frozen=True):
    """Text to show as it is."""

    text: str


class Target(Event, frozen=True):
    """The folder for the results; None if Snakemake was asked for less than a whole run."""

    results: str | None


class Began(Event, frozen=True):
    """Sent when Snakemake runs the workflow, rather than only inspecting it."""


class Scheduled(Event, frozen=True):
    jobs: dict[str, int]  # that have to run, per stage


class JobStarted(Event, frozen=True):
    stage: str
    job: str


class JobSaid(Event, frozen=True):
    stage: str
    label: str  # the stage, with the job's shard
    text: str


class JobAdvanced(Event, frozen=True):
    stage: str
    job: str
    done: int
    total: int | None
    unit: str


class JobFinished(Event, frozen=True):
    stage: str
    job: str


class JobFailed(Event, frozen=True):
    stage: str
    job: str
    cause: str


class SnakemakeFailed(Event, frozen=True):
    text: str


class Outdated(Event, frozen=True):
    """Files have changed since Snakemake looked at them, so it should be started again."""


AnyEvent = (
    Line
    | Target
    | Began
    | Scheduled
    | JobStarted
    | JobSaid
    | JobAdvanced
    | JobFinished
    | JobFailed
    | SnakemakeFailed
    | Outdated
)


def is_watched() -> bool:
    """Whether `ngraft run` follows this process. On a cluster's nodes it does not."""
    return os.path.isfile(os.environ.get(EVENTS_FILE, ""))


def announce(event: AnyEvent) -> bool:
    """Send an event, and return whether it was delivered."""
    try:
        line = msgspec.json.encode(event) + b"\n"
        descriptor = os.open(os.environ[EVENTS_FILE], os.O_WRONLY | os.O_APPEND)
        try:
            os.write(descriptor, line)  # in one piece, so that writers stay apart
        finally:
            os.close(descriptor)
    except (KeyError, OSError, UnicodeError):
        return False
    return True


def say(text: str) -> None:
    """Show a line to the user, above the live view if there is one."""
    if not announce(Line(text)):
        sys.stderr.write(f"{text}\n")
        sys.stderr.flush()
