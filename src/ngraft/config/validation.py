"""Checking a config against the schema, with messages that say what to write."""

from difflib import get_close_matches
from typing import Any

from jsonschema import Draft202012Validator, ValidationError

from ngraft.config.coercion import types_of
from ngraft.config.schema import schema, settings_of
from ngraft.errors import NgraftError

TYPE_NAMES = {
    "string": "text", "integer": "a whole number", "number": "a number", "null": "empty",
    "boolean": "true or false", "array": "a list", "object": "a group of `key: value`",
}  # fmt: skip


BOUNDS = {"minimum": "at least", "maximum": "at most", "exclusiveMinimum": "above"}


def unknown_setting(name: str) -> str:
    names = [*dict(settings_of(schema())), *schema()["properties"]]
    last = name.rpartition(".")[2].lower()
    guesses = [known for known in names if known.rpartition(".")[2] == last]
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
        wanted = " or ".join(TYPE_NAMES[kind] for kind in types_of(node)) + "."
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
