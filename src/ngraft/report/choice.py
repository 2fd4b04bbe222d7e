"""Choosing the best point of a sweep."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.lm.mixture import DevScores, Mixture
from ngraft.report.receipts import Receipt
from ngraft.util.files import read_json, read_record

UNKNOWN_WORD_PERPLEXITY = 1e7
TIE = 0.001  # in cross-entropy, so 0.1% of perplexity


@dataclass(frozen=True)
class SweepCandidate:
    """A point of a sweep, as far as the choice depends on it."""

    number: int  # from 1
    mixture_file: Path
    tuned_file: Path | None
    receipt_files: list[Path]

    @cached_property
    def receipts(self) -> list[Receipt]:
        return [read_record(path, Receipt) for path in self.receipt_files]

    @property
    def error(self) -> str | None:
        return next((receipt.error for receipt in self.receipts if receipt.error), None)

    @cached_property
    def mixture(self) -> Mixture:
        return read_record(self.mixture_file, Mixture)

    @cached_property
    def dev_wer(self) -> float | None:
        return read_json(self.tuned_file)["wer"] if self.tuned_file else None


@dataclass(frozen=True)
class Choice:
    index: int  # of the best point, from 0


def cross_entropy(dev: DevScores) -> float:
    """Return the cross-entropy of all dev tokens, including unknown ones.

    If those were skipped, the base model with the fewest words would win.
    """
    known = dev.tokens * math.log(dev.adapted)
    unknown = dev.skipped * math.log(UNKNOWN_WORD_PERPLEXITY)
    return (known + unknown) / (dev.tokens + dev.skipped)


def best_of(
    candidates: Sequence[SweepCandidate], unchanged: Collection[int] = ()
) -> SweepCandidate:
    """Return the best point by dev WER, then by dev perplexity. Test data is not used.

    `unchanged` has the numbers of the points that change nothing. They win a tie.
    """

    def rank(candidate: SweepCandidate) -> tuple[float, float, bool]:
        wer = candidate.dev_wer
        dev = candidate.mixture.dev
        is_changed = candidate.number not in unchanged
        entropy = cross_entropy(dev) + TIE * is_changed if dev else math.inf
        return math.inf if wer is None else wer, entropy, is_changed

    finished = [candidate for candidate in candidates if not candidate.error]
    if not finished:
        raise NgraftError(f"Every point of the sweep failed. {candidates[-1].error}")
    return min(finished, key=rank)
