"""What a stage is told: its settings, its folder and those of the stages before it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ngraft.files import read_json

Summary = dict[str, Any]
FAILED_SUFFIX = ".failed"
WHOLE_SWEEP = ("survivors", "publish")  # the stages that belong to no single point


def summary_name(shard: int | str | None) -> str:
    return "summary.json" if shard is None else f"summary-{shard}.json"


@dataclass(frozen=True)
class Output:
    """The folder of a finished stage."""

    folder: Path
    shards: int = 0

    def __truediv__(self, name: str) -> Path:
        return self.folder / name

    def summary_paths(self, shard: int | None = None) -> list[Path]:
        """All of them, unless a job of one shard asks a sharded stage."""
        if not self.shards:
            return [self / summary_name(None)]
        return [self / summary_name(n) for n in (range(self.shards) if shard is None else [shard])]

    def summaries(self) -> list[Summary]:
        return [read_json(path) for path in self.summary_paths()]

    @property
    def summary(self) -> Summary:
        return self.summaries()[0]

    def pages(self, shard: int | None = None) -> Path:
        return self / ("pages.jsonl.gz" if shard is None else f"pages-{shard}.jsonl.gz")

    @property
    def model(self) -> Path:
        return self / "model.bin"


@dataclass(frozen=True)
class Job:
    stage: str
    settings: dict[str, Any]
    out: Output
    upstream: dict[str, Output]
    files: dict[str, str]
    summary_path: Path
    cache: Path
    shard: int | None = None
    threads: int = 1
    may_fail: bool = False  # in a sweep, where the other points must go on

    def __getitem__(self, role: str) -> Output:
        return self.upstream[role]
