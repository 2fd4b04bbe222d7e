"""The short table that ends a run."""

from pathlib import Path

from ngraft.report.headline import headline
from ngraft.report.verdict import Metrics, findings, rows, system_names


def summary_text(metrics: Metrics, folder: Path) -> str:
    table = [[f"{row.measure}, {row.data}", *row.values] for row in rows(metrics)]
    lines = []
    if table:
        width = max(len(label) for label, *_ in table)
        for label, *values in [["", *system_names(metrics).values()], *table]:
            lines.append(label.ljust(width) + "".join(value.rjust(13) for value in values))
        lines.append("")
    lines += [
        headline(metrics),
        *findings(metrics),
        *(f"Warning: {warning}" for warning in metrics["warnings"]),
    ]
    return "\n".join([*lines, f"Results are in {folder}/; start with report.html.", ""])
