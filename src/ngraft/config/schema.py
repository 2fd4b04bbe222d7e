"""Checking a config against the schema, with messages that say what to write."""

import math
import re
import unicodedata
from collections.abc import Iterator
from contextlib import suppress
from difflib import get_close_matches
from functools import cache
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from ngraft.config.recipes import THESIS_NAMES
from ngraft.errors import NgraftError
from ngraft.sources.engines import ENGINES
from ngraft.speech.export import TARGETS
from ngraft.util.paths import workflow_file

Schema = dict[str, Any]
Document = dict[str, Any]  # a config as YAML or JSON gives it
TYPE_NAMES = {
    "string": "text", "integer": "a whole number", "number": "a number", "null": "empty",
    "boolean": "true or false", "array": "a list", "object": "a group of `key: value`",
}  # fmt: skip
BOUNDS = {"minimum": "at least", "maximum": "at most", "exclusiveMinimum": "above"}
BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


@cache
def schema() -> Schema:
    text = workflow_file("workflow/schemas/config.schema.yaml").read_bytes()
    loaded: Schema = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    known = loaded["properties"]
    known["search"]["properties"]["engine"]["items"]["properties"]["engine"] = {"enum": [*ENGINES]}
    known["export"]["items"] = {"enum": [*TARGETS]}
    return loaded


def settings_of(node: Schema, prefix: str = "") -> Iterator[tuple[str, Schema]]:
    """Every setting by its dotted name."""
    for key, child in node["properties"].items():
        if "properties" in child:
            yield from settings_of(child, f"{prefix}{key}.")
        else:
            yield prefix + key, child


def defaults(node: Schema) -> dict[str, Any]:
    return {
        key: defaults(child) if "properties" in child else child["default"]
        for key, child in node["properties"].items()
        if "properties" in child or "default" in child
    }


def _types(node: Schema) -> list[str]:
    kind = node.get("type", [])
    return [kind] if isinstance(kind, str) else kind


def _coerce_scalar(value: Any, node: Schema) -> Any:
    types = _types(node)
    if "enum" in node:
        word = str(value).strip().lower()
        return word if word in node["enum"] else None if word in ("none", "null") else value
    if isinstance(value, str):
        value = unicodedata.normalize("NFC", value)
        word = value.strip().lower()
        if "null" in types and word in ("none", "null", ""):
            return None
        if "boolean" in types:
            return BOOLEANS.get(word, value)
        if ("integer" in types or "number" in types) and types[0] != "string":
            with suppress(ValueError):
                value = float(
                    word.replace(",", ".") if re.fullmatch(r"-?0,\d+|-?\d+,\d\d?", word) else word
                )
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if isinstance(value, float) and value.is_integer() and "string" not in types[:1]:
        return int(value)
    if types in (["string"], ["string", "integer", "null"]) and isinstance(value, int | float):
        return "no" if value is False else "yes" if value is True else str(value)  # Norwegian!
    return value


def coerce(value: Any, node: Schema) -> Any:
    """Take what people, YAML and `--config` write as it is meant: "1e-8", one item for a list."""
    types = _types(node)
    if types == ["array"] and not isinstance(value, list):
        value = [] if value is None else [value]
    if "object" in types and value is None:
        return {}
    if isinstance(value, str) and node.get("required") == ["engine"]:
        value = {"engine": value}
    if isinstance(value, list):
        return [coerce(item, node.get("items", {})) for item in value]
    if isinstance(value, str) and "format" in node.get("properties", {}):
        value = {"format": value}
    if isinstance(value, dict):
        known = node.get("properties", {})
        others = node.get("additionalProperties") or {}
        return {
            unicodedata.normalize("NFC", str(key)): coerce(item, known.get(key, others))
            for key, item in value.items()
        }
    return _coerce_scalar(value, node)


def unknown_setting(name: str) -> str:
    names = [*dict(settings_of(schema())), *schema()["properties"]]
    last = name.rpartition(".")[2].lower()
    guesses = [THESIS_NAMES[last]] if last in THESIS_NAMES else []
    guesses += [known for known in names if known.rpartition(".")[2] == last]
    if close := get_close_matches(name.lower(), names, 1, 0.8):
        guesses.insert(0, close[0])
    guesses += get_close_matches(name.lower(), names, 1, 0.5)
    if name in names:
        return f"write {name} as {last} indented under `{name.partition('.')[0]}:`."
    remedy = f"Did you mean {guesses[0]}?" if guesses else "config/README.md lists the settings."
    return f"unknown setting {name}. {remedy}"


def _explain(error: ValidationError) -> str:
    path = [key for key in error.absolute_path if isinstance(key, str)]
    name = ".".join(dict.fromkeys(path))
    value = error.instance
    rule = error.validator
    limit = error.validator_value
    node = error.schema
    assert isinstance(node, dict)
    if rule == "additionalProperties":
        stranger = next(key for key in value if key not in node["properties"])  # type: ignore[union-attr]
        return unknown_setting(".".join([*path[:1], stranger]))
    if rule == "required":
        return f"{error.message.replace('is a required property', 'is missing')}. Add it."
    if rule == "enum":
        choices = [str(choice).lower() for choice in node["enum"]]
        close = get_close_matches(str(value), choices, 1)
        wanted = f"one of {', '.join(choices)}" + (f". Did you mean {close[0]}?" if close else ".")
    elif rule == "type":
        wanted = " or ".join(TYPE_NAMES[kind] for kind in _types(node)) + "."
    elif rule in BOUNDS:
        wanted = f"{BOUNDS[str(rule)]} {limit}."
    elif rule == "pattern":
        wanted = f"{node['description']}."
    else:
        wanted = "given a value." if str(rule).startswith("min") else f"at most {limit} items."
    return f"{name} is {str(value)[:60]!r}, but must be {wanted}"


def validate(config: dict[str, Any], name: str) -> None:
    errors = sorted(
        Draft202012Validator(schema()).iter_errors(config), key=lambda e: e.validator == "required"
    )
    if errors:
        raise NgraftError(f"{name}: " + "\n".join(dict.fromkeys(map(_explain, errors[:5]))))
