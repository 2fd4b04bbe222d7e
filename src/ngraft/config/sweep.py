"""Expanding `sweep:` into points. A run without it is a sweep of one point."""

import math
from contextlib import suppress
from itertools import product
from typing import Any

from ngraft.config.coercion import coerce
from ngraft.config.resolve import merge, resolve
from ngraft.config.schema import Document, schema, settings_of
from ngraft.config.validation import unknown_setting, validate
from ngraft.errors import NgraftError
from ngraft.settings.run import Point

MAX_POINTS = 500
PLACES = ("name", "output", "cache", "sweep")


def _dotted(changes: dict[str, Any], name: str, prefix: str = "") -> dict[str, Any]:
    flat = {}
    known = dict(settings_of(schema()))
    for key, value in changes.items():
        setting = prefix + key
        if setting in PLACES:
            raise NgraftError(f"{name}: {setting} belongs to the whole sweep. Move it out of it.")
        if setting in known:
            flat[setting] = value
        elif isinstance(value, dict) and setting in schema()["properties"]:
            flat.update(_dotted(value, name, f"{setting}."))
        else:
            raise NgraftError(f"{name}: in sweep: {unknown_setting(setting)}")
    return flat


def _combinations(sweep: Any, name: str) -> list[dict[str, Any]]:
    if isinstance(sweep, list):
        size = len(sweep)
        combinations = (_dotted(point, name) for point in sweep)
    else:
        grid = {k: v if isinstance(v, list) else [v] for k, v in _dotted(sweep, name).items()}
        size = math.prod(map(len, grid.values()))
        combinations = (dict(zip(grid, values, strict=True)) for values in product(*grid.values()))
    if not 0 < size <= MAX_POINTS:
        raise NgraftError(f"{name}: the sweep has {size:,} points. Give 1 to {MAX_POINTS}.")
    return list(combinations)


def expand(config: Document, name: str = "The config") -> list[Point]:
    if not config:
        raise NgraftError("No config. Pass --configfile F; `ngraft init DIR` writes one.")
    given = coerce(config, schema())
    validate(given, name)
    points = []
    known = dict(settings_of(schema()))
    combinations = _combinations(given.pop("sweep", {}), name)
    unswept = None
    if any(combinations):
        with suppress(NgraftError):  # only the sweep may complete the config
            unswept = resolve(given, name)
    for changes in combinations:
        changed = given
        for setting, value in changes.items():
            section, _, key = setting.rpartition(".")
            changed = merge(changed, {section: {key: value}} if section else {key: value})
        # Show "1e-8" as the number that it is, but a single path as it was written.
        shown = {
            setting: value
            if known[setting].get("type") == "array"
            else coerce(value, known[setting])
            for setting, value in changes.items()
        }
        resolved = resolve(changed, name)
        points.append(Point(shown, resolved, not changes or resolved == unswept))
    return points
