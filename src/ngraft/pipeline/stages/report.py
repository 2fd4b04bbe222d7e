"""Writing the tables and the report, which compare the points and describe the best."""

from pathlib import Path
from typing import Any

from ngraft.report.choice import Choice
from ngraft.report.outcome import Outcome, PointFiles
from ngraft.report.writing import write_report
from ngraft.settings.run import Point
from ngraft.util.files import read_json, read_record


def run(
    points: list[Point],
    is_sweep: bool,
    receipts: list[list[Path]],
    final_receipts: list[Path],
    choice: Path,
    confirmation: Path,
    mixture: list[Path],
    tuned: list[Path | None],
    files: Path,
    **point_files: list[Any],
) -> None:
    """Write the report. `point_files` has a path per point for each field of `PointFiles`."""
    best = read_record(choice, Choice).index
    receipts[best] += final_receipts
    outcomes = []
    for n, point in enumerate(points):
        own = PointFiles(**{name: paths[n] for name, paths in point_files.items()})
        outcome = Outcome(
            number=n + 1,
            mixture_file=mixture[n],
            tuned_file=tuned[n],
            receipt_files=receipts[n],
            point=point,
            files=own,
        )
        outcomes.append(outcome)
    write_report(outcomes, outcomes[best], is_sweep, read_json(confirmation), files)
