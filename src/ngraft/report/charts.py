"""The geometry of the report's charts; the template draws it as SVG."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

WIDTH = 360
HEIGHT = 200
LEFT = 44
RIGHT = 344
TOP = 16
BOTTOM = 160
BINS = 24


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    start: float  # in pixels
    end: float
    logarithmic: bool = False  # low and high are then powers of ten

    def at(self, value: float) -> float:
        value = math.log10(max(value, 1)) if self.logarithmic else value
        share = (value - self.low) / (self.high - self.low)
        return round(self.start + share * (self.end - self.start), 1)

    def ticks(self, whole: bool = False) -> list[tuple[float, str]]:
        span = self.high - self.low
        power = 10 ** math.floor(math.log10(span / 5))
        step = next(power * m for m in (1, 2, 5, 10) if span / (power * m) <= 6)
        step = max(step, 1) if whole or self.logarithmic else step
        values = [
            n * step for n in range(math.ceil(self.low / step), int(self.high / step + 1e-9) + 1)
        ]
        values = [10**value for value in values] if self.logarithmic else values
        return [(self.at(value), _short(value)) for value in values]


def _short(value: float) -> str:
    if value >= 1e4:
        return f"{value / 1e6:g}M" if value >= 1e6 else f"{value / 1e3:g}k"
    return f"{value:g}"


@dataclass
class Chart:
    title: str
    x_label: str
    x_ticks: list[tuple[float, str]]
    y_ticks: list[tuple[float, str]]
    legend: Sequence[str] = ()
    bars: list[tuple[int, float, float, float, str]] = field(default_factory=list)
    dots: list[tuple[int, float, float, str]] = field(default_factory=list)
    lines: list[tuple[int, str]] = field(default_factory=list)
    threshold: tuple[float, str] | None = None


def histogram(
    title: str,
    x_label: str,
    series: Mapping[str, Sequence[float | None]],
    threshold: float | None = None,
    scale: str = "count",
) -> Chart | None:
    """Lay out a histogram, or return None without data. `scale` is count, share (0 to 1) or log."""
    known = {
        name: np.array([v for v in values if v is not None], float)
        for name, values in series.items()
    }
    if not any(map(len, known.values())):
        return None
    everything = np.concatenate([*known.values(), [threshold] if threshold else []])
    if scale == "log":
        known = {name: np.log10(np.maximum(values, 1)) for name, values in known.items()}
        low, high = np.floor(np.log10(np.maximum([everything.min(), everything.max()], 1)))
        edges = np.linspace(low, high + 1, BINS + 1)
    elif scale == "share":
        edges = np.linspace(0, 1, 21)
    else:
        step = math.ceil((everything.max() + 1) / BINS)
        edges = np.arange(0, everything.max() + step + 1, step) - 0.5
    counts = {name: np.histogram(values, edges)[0] for name, values in known.items()}
    x = Axis(edges[0], edges[-1], LEFT, RIGHT, logarithmic=scale == "log")
    y = Axis(0, max(values.max() for values in counts.values()) * 1.1, BOTTOM, TOP)
    legend = list(series) if len(series) > 1 else []
    chart = Chart(title, x_label, x.ticks(whole=scale == "count"), y.ticks(whole=True), legend)
    slot = (RIGHT - LEFT) / (len(edges) - 1)
    width = round(0.9 * slot / len(counts), 1)
    for colour, (name, values) in enumerate(counts.items()):
        for place in np.flatnonzero(values):
            left = round(LEFT + place * slot + colour * width, 1)
            chart.bars.append(
                (colour, left, y.at(values[place]), width, f"{name}: {values[place]}")
            )
    if threshold:
        chart.threshold = (x.at(threshold), f"limit {threshold:g}")
    return chart


def scatter(
    title: str,
    x_label: str,
    series: Mapping[str, Sequence[tuple[float, float, str]]],
    joined: bool = False,
    traced: bool = False,
) -> Chart | None:
    """Lay out points given as (x, y, tooltip), or return None if they show no trend.

    `joined` draws only a line, on axes from 0 to 1. `traced` draws a line and the dots.
    The vertical axis always holds 0, so that a small difference looks small.
    """
    points = np.array([point[:2] for values in series.values() for point in values], float)
    if len(points) < (1 if joined else 2):
        return None
    points = np.vstack([points, [points[0, 0], 0]])
    least, most = points.min(0), points.max(0)
    margin = np.maximum((most - least) * 0.08, [0.5, 0.01])
    low, high = ((0, 0), (1, 1)) if joined else (least - margin * [1, least[1] < 0], most + margin)
    x = Axis(low[0], high[0], LEFT, RIGHT)
    y = Axis(low[1], high[1], BOTTOM, TOP)
    chart = Chart(title, x_label, x.ticks(whole=not joined), y.ticks(), list(series))
    for colour, values in enumerate(series.values()):
        placed = [(colour, x.at(a), y.at(b), tip) for a, b, tip in values]
        if joined or traced:
            chart.lines.append((colour, " ".join(f"{a},{b}" for _, a, b, _ in placed)))
        if not joined:
            chart.dots += placed
    return chart
