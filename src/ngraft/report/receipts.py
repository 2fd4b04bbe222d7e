"""A job's receipt: its last output, which holds its files' checksums and its messages."""

import csv
from dataclasses import dataclass
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.util.files import read_record


@dataclass(frozen=True, kw_only=True)
class Receipt:
    """A job's last output. Equal work gives equal bytes, which Snakemake sees as unchanged."""

    stage: str
    checksums: dict[str, str | None]  # by the files' paths from the receipt's folder
    warnings: list[str]
    notes: list[str]  # on how the user's files were read
    error: str | None  # in a sweep, where the other points go on
    provisional: bool  # the next run repeats the job


@dataclass(frozen=True)
class Usage:
    seconds: float
    megabytes: int


def read_receipt(path: Path) -> Receipt | None:
    """Read a receipt. Return None if it is missing or damaged."""
    try:
        return read_record(path, Receipt)
    except NgraftError:
        return None


def benchmark_file(receipt: Path) -> Path:
    """Return the file in which Snakemake keeps the time and memory of the receipt's job."""
    return receipt.with_name(receipt.stem.replace("summary", "benchmark") + ".tsv")


def read_usage(receipt: Path) -> Usage:
    """Return a job's time and peak memory, with 0 for what Snakemake could not measure."""
    try:
        with benchmark_file(receipt).open() as lines:
            row = next(csv.DictReader(lines, delimiter="\t"))
        memory = row["max_rss"]
        return Usage(float(row["s"]), 0 if memory in ("NA", "-") else round(float(memory)))
    except (OSError, StopIteration, KeyError, ValueError):
        return Usage(0, 0)
