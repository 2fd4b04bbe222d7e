"""What a job leaves last of all: proof that it ended, what it cost, and what it warned of."""

import resource
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.util.files import read_record

USERS = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)


@dataclass(frozen=True)
class Receipt:
    stage: str
    key: str
    seconds: float
    megabytes: int
    warnings: list[str]
    notes: list[str]  # on how the user's files were read
    error: str | None  # in a sweep, where the other points go on
    sizes: dict[str, int]  # of the files written, by their paths from the receipt's folder
    stages: list[str]  # the folders that a run's results were made from
    provisional: bool = False  # the next run repeats the job


def read_receipt(path: Path) -> Receipt | None:
    try:
        return read_record(path, Receipt)
    except NgraftError:
        return None


def peak_megabytes() -> int:
    own, children = (resource.getrusage(who).ru_maxrss for who in USERS)
    with suppress(OSError):  # Linux's getrusage carries over the peak of the parent, Snakemake
        own = int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0])
    return max(own, children) >> (20 if sys.platform == "darwin" else 10)
