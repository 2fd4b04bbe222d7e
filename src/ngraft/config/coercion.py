"""Coercing config values to their declared types: "1e-8" to a number, one item to a list."""

import math
import os
import re
import unicodedata
from contextlib import suppress
from typing import Any

from ngraft.config.schema import Schema

BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def types_of(node: Schema) -> list[str]:
    kind = node.get("type", [])
    return [kind] if isinstance(kind, str) else kind


def _coerce_scalar(value: Any, node: Schema) -> Any:
    types = types_of(node)
    if "enum" in node:
        word = str(value).strip().lower()
        if word in node["enum"]:
            return word
        return None if word in ("none", "null") else value
    if isinstance(value, str):
        value = unicodedata.normalize("NFC", value)
        word = value.strip().lower()
        # Where `none` would say nothing new, it can be the name of a file.
        optional_path = node.get("format") == "path" and node.get("default", "") is None
        if optional_path and os.path.exists(value):
            return value
        if "null" in types and word in ("none", "null", ""):
            return None
        if "boolean" in types:
            return BOOLEANS.get(word, value)
        if ("integer" in types or "number" in types) and types[0] != "string":
            if re.fullmatch(r"-?0,\d+|-?\d+,\d\d?", word):  # a decimal comma
                word = word.replace(",", ".")
            with suppress(ValueError):
                value = float(word)
    if isinstance(value, float) and not math.isfinite(value):
        return str(value)
    if isinstance(value, float) and value.is_integer() and "string" not in types[:1]:
        return int(value)
    if types == ["string"] and isinstance(value, bool):
        return "yes" if value else "no"  # YAML reads Norwegian's code as false
    if types[:1] == ["string"] and type(value) in (int, float):
        return str(value)
    return value


def coerce(value: Any, node: Schema) -> Any:
    """Return the value in the types that its node of the schema asks for, where it can be."""
    types = types_of(node)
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
