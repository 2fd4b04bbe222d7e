"""One call of a stage's function, with all that the process which makes it needs to know."""

from dataclasses import dataclass
from pathlib import Path

ERROR_PREFIX = "ngraft: error: "  # marks the cause of a failure, in a job's log


class Provisional(Exception):
    """A stage has written its files, but the next run should try for better ones."""


@dataclass(frozen=True)
class Shard:
    number: int  # from 0
    of: int


@dataclass(frozen=True)
class InputFile:
    path: Path
    receipt: Path | None  # of the job that makes it; None for a file of the user's
    digest: str | None = None  # of a user's file, as planned


@dataclass(frozen=True, kw_only=True)
class Job:
    stage: str
    key: str
    shard: Shard | None
    inputs: dict[str, list[InputFile]]  # by their names in the rule
    arguments: dict[str, object]  # the rule's named inputs, outputs and params
    outputs: list[Path]
    receipt: Path
    may_fail: bool  # then the other points of a sweep go on

    @property
    def name(self) -> str:
        return job_name(self.key, self.shard and self.shard.number)

    @property
    def label(self) -> str:
        """The job's name in messages."""
        if self.shard and self.shard.of > 1:
            return f"{self.stage} {self.shard.number + 1}/{self.shard.of}"
        return self.stage

    @property
    def input_files(self) -> list[InputFile]:
        return [file for files in self.inputs.values() for file in files]


def job_name(key: str, shard: object) -> str:
    """Return the name of the job that has these wildcards."""
    return key if shard is None else f"{key}-{shard}"
