"""The last stage: the best point's files, under the names that users know."""

from pathlib import Path

from ngraft.report.outcome import Outcome, PointFiles
from ngraft.report.publishing import publish
from ngraft.settings.run import Point


def run(
    points: list[Point],
    is_sweep: bool,
    receipts: list[list[Path]],
    folder: Path,
    **files: list[Path],
) -> None:
    """`files` are the fields of `PointFiles`, each with a path per point."""
    outcomes = [
        Outcome(n + 1, point, PointFiles(**{k: v[n] for k, v in files.items()}), receipts[n])
        for n, point in enumerate(points)
    ]
    for stamp in folder.glob(".published*.json"):
        stamp.unlink()
    publish(outcomes, is_sweep, folder)
