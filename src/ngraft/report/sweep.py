"""Comparing the points of a sweep."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from ngraft.report import charts
from ngraft.report.choice import cross_entropy
from ngraft.report.outcome import Outcome

MAX_SETTING_COLUMNS = 2  # more would push the figures off the page
TITLES = {
    "dev_wer": "WER on dev audio",
    "dev_ppl": "Perplexity on dev text",
    "deciding_ppl": "Deciding perplexity, with unknown words",
}


def _shown(value: Any) -> Any:
    plain = isinstance(value, str | int | float) and not isinstance(value, bool)
    return value if plain else json.dumps(value, ensure_ascii=False)


def described(changes: Mapping[str, Any]) -> str:
    return ", ".join(f"{key} = {_shown(value)}" for key, value in changes.items()) or "no changes"


def _figures(outcome: Outcome) -> dict[str, Any]:
    if outcome.error:
        return {}
    metrics = outcome.metrics
    figures = {"dev_ppl": (metrics["dev"] or {}).get("adapted")}
    if (dev := outcome.mixture.dev) and metrics["dev_wer"] is None:
        figures["deciding_ppl"] = round(math.exp(cross_entropy(dev)), 2)
    if metrics["dev_wer"] is not None:
        figures["dev_wer"] = metrics["dev_wer"]
    for kind, keys in (("text", ("ppl", "oov")), ("audio", ("wer",))):
        for name, systems in metrics[kind].items():
            figures |= {f"{name}.{key}": systems["adapted"][key] for key in keys}
    corpus = metrics["corpus"]
    return figures | {
        "pages": corpus["pages"],
        "words": corpus["words"],
        "ngrams": sum(metrics["ngrams"]),
    }


@dataclass(frozen=True)
class Sweep:
    outcomes: list[Outcome]
    best: Outcome

    def _status(self, outcome: Outcome) -> str:
        if outcome.error:
            return "failed"
        return "best" if outcome is self.best else "ok"

    def _table(self, settings: list[dict[str, Any]]) -> pd.DataFrame:
        points = [{"point": o.number, "status": self._status(o)} for o in self.outcomes]
        parts = (
            settings,
            list(map(_figures, self.outcomes)),
            [{"error": o.error} for o in self.outcomes],
        )
        # As objects, whole numbers stay whole beside the gaps of a failed point.
        return pd.DataFrame(points).join([pd.DataFrame(part, dtype=object) for part in parts])

    def table(self) -> pd.DataFrame:
        """Return a row per point, with a column per swept setting."""
        return self._table(
            [{key: _shown(value) for key, value in o.changes.items()} for o in self.outcomes]
        )

    def narrow_table(self) -> pd.DataFrame:
        if len({key for o in self.outcomes for key in o.changes}) <= MAX_SETTING_COLUMNS:
            return self.table()
        return self._table([{"settings": described(o.changes)} for o in self.outcomes])

    def _measure(self) -> str:
        """The column to chart: the verdict's own figure, if that ranks the points as they were."""
        if self.best.dev_wer is not None:
            return "dev_wer"
        scores = [o.metrics["dev"] for o in self.outcomes if not o.error]
        is_comparable = all(scores) and len({(s["tokens"], s["skipped"]) for s in scores}) == 1
        return "dev_ppl" if is_comparable else "deciding_ppl"

    def chart(self) -> charts.Chart | None:
        measure = self._measure()
        series: dict[str, list[tuple[float, float, str]]] = {"others": [], "best": []}
        for outcome in self.outcomes:
            if (value := _figures(outcome).get(measure)) is not None:
                dot = outcome.number, value, f"{described(outcome.changes)}: {value}"
                series["best" if outcome is self.best else "others"].append(dot)
        return charts.scatter(f"{TITLES[measure]} (lower is better)", "point", series)
