"""One call of a stage's function, with all that the process which makes it needs to know."""

from dataclasses import dataclass, field
from pathlib import Path

ERROR_PREFIX = "ngraft: error: "  # marks the cause of a failure, in a job's log
# A param and two outputs that the stage's function knows nothing of.
JOB = "job"
RECEIPT = "receipt"
REPEAT_FLAG = "repeat"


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
    shard: Shard | None
    arguments: dict[str, object]  # the rule's named inputs, outputs and params, as planned
    # A copy of a rule, with outputs of its own, has none of the rest.
    key: str = ""
    inputs: dict[str, list[InputFile]] = field(default_factory=dict)  # by their names in the rule
    outputs: list[Path] = field(default_factory=list)
    receipt: Path = Path()
    may_fail: bool = False  # then the other points of a sweep go on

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

    def listed(self, name: str) -> list[str]:
        """Return an input as Snakemake gets it: its files, and then their receipts."""
        files = self.inputs[name]
        receipts = dict.fromkeys(file.receipt for file in files if file.receipt)
        others = (str(file.path) for file in files if file.path not in receipts)
        # Snakemake would take braces in a user's path for wildcards.
        return [*(path for path in others if "{" not in path), *map(str, receipts)]


def job_name(key: str, shard: object) -> str:
    """Return the name of the job that has these wildcards."""
    return key if shard is None else f"{key}-{shard}"
