"""One call of a stage's function, complete, so that it can be sent to another process."""

from dataclasses import dataclass
from pathlib import Path


class Provisional(Exception):
    """A stage has written its files, but the next run should try for better ones."""


@dataclass(frozen=True)
class Shard:
    number: int  # from 0
    of: int


@dataclass(frozen=True)
class AffectedPoints:
    """The points of a sweep that fail with a job. The sweep goes on while it has another."""

    points: list[int]
    of: int
    failures: Path  # gets a file per failed point


@dataclass(frozen=True)
class Job:
    stage: str
    key: str
    shard: Shard | None
    arguments: dict[str, object]  # the rule's named inputs, outputs and params
    outputs: list[Path]
    receipt: Path
    upstream: list[Path]  # the receipts of the jobs that make its inputs
    digests: dict[Path, str]  # of the user's files, as planned
    stake: AffectedPoints | None
    uses: list[str]  # for the last job: the folders of all stages
