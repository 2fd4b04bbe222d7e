"""Generating the schema file and the tables of config/README.md. `make settings` runs it."""

import json
import re
from collections.abc import Iterator
from dataclasses import fields
from pathlib import Path
from typing import Any

import yaml

from ngraft.config.recipes import LANGUAGE_OVERRIDES, RECIPES
from ngraft.config.schema import schema
from ngraft.settings.fields import REQUIRED, Setting, declared
from ngraft.settings.run import SWEEP, Config
from ngraft.util.files import write_text

SCHEMA_FILE = Path("workflow/schemas/config.schema.yaml")
MANUAL = Path("config/README.md")
# A table follows a comment that names its sections; `top` stands for the settings outside any.
TABLE = re.compile(r"(<!-- settings: ([\w -]+) -->\n\n)(?:\|.*\n)*")


def _settings(record: Any, section: str = "top") -> Iterator[tuple[str, str, Setting]]:
    """Yield each setting with its section and its key. Inherited ones come last."""
    for field in sorted(fields(record), key=lambda field: field.name not in record.__annotations__):
        if setting := declared(field):
            yield section, field.name, setting
        else:
            yield from _settings(field.type, field.name)


def _shown(value: object) -> str:
    if value is REQUIRED:
        return ""
    if value in (None, [], {}):
        return "none"
    if isinstance(value, list):
        return f"`[{', '.join(map(str, value))}]`"
    return f"`{value}`" if isinstance(value, str) else json.dumps(value)


def _thesis_value(section: str, key: str) -> str:
    values = RECIPES["thesis"].get(section, {})
    shown = [_shown(values[key])] if key in values else []
    for (_, language), changes in LANGUAGE_OVERRIDES.items():
        if key in changes.get(section, {}):
            shown.append(f"{_shown(changes[section][key])} for `{language}`")
    return "; ".join(shown)


def _rows(sections: list[str]) -> Iterator[list[str]]:
    yield ["Setting", "Default", "Meaning", "Thesis"]
    everything = [*_settings(Config), ("top", "sweep", SWEEP)]
    for wanted in sections:
        for section, key, setting in everything:
            if section == wanted:
                name = key if section == "top" else f"{section}.{key}"
                default = setting.shown or _shown(setting.default)
                yield [f"`{name}`", default, setting.meaning, _thesis_value(section, key)]


def _table(match: re.Match[str]) -> str:
    header, *rows = _rows(match[2].split())
    rule = ["---" for _ in header]
    lines = [f"| {' | '.join(row)} |\n" for row in (header, rule, *rows)]
    return match[1] + "".join(lines)


def generated(root: Path) -> dict[Path, str]:
    """Return the content that each generated file of a checkout should have."""
    heading = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    plain = json.loads(json.dumps(heading | schema()))  # without shared nodes, YAML needs no alias
    body = yaml.safe_dump(plain, sort_keys=False, default_flow_style=None, width=100)
    return {
        root / SCHEMA_FILE: f"# Generated from src/ngraft/settings by `make settings`.\n{body}",
        root / MANUAL: TABLE.sub(_table, (root / MANUAL).read_text(encoding="utf-8")),
    }


if __name__ == "__main__":
    for path, text in generated(Path()).items():
        write_text(path, text)
