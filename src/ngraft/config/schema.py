"""The JSON Schema of a config, built from the records in `ngraft.settings`."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from ngraft.settings.fields import REQUIRED, Setting, declared
from ngraft.settings.run import SWEEP, Config
from ngraft.settings.sources import EngineOptions, EngineSettings
from ngraft.sources.engines import ENGINES
from ngraft.speech.export import TARGETS

Schema = dict[str, Any]
Document = dict[str, Any]  # a config as YAML or JSON gives it
JSON_TYPES = {str: "string", int: "integer", float: "number", bool: "boolean", NoneType: "null"}


def _of_union(members: tuple[Any, ...]) -> Schema:
    merged: Schema = {}
    types = []
    for part in map(_of_type, members):
        types.append(part.pop("type", "string"))  # an enum is of strings
        merged |= part
    if "enum" in merged and types == ["string", "null"]:
        return {"enum": [*merged["enum"], None]}
    merged.pop("enum", None)  # beside a number, a pattern names the word
    return {"type": types, **merged}


def _of_type(kind: Any) -> Schema:
    origin = get_origin(kind)
    arguments = get_args(kind)
    if origin in (Union, UnionType):
        return _of_union(arguments)
    if origin is Literal:
        return {"enum": list(arguments)}
    if origin is list:
        items = _of_type(arguments[0])
        return {"type": "array", "items": items | ({"minLength": 1} if kind == list[str] else {})}
    if origin is dict:
        values = {} if arguments[1] is Any else {"additionalProperties": _of_type(arguments[1])}
        return {"type": "object", **values}
    if kind is EngineSettings:
        return {}  # `_with_registries` fills it in
    return _of_record(kind) if is_dataclass(kind) else {"type": JSON_TYPES[kind]}


def _of_setting(kind: Any, setting: Setting) -> Schema:
    node = _of_type(kind) | setting.keywords
    if "enum" in node:
        node.pop("type", None)
    if setting.is_path:
        node["format"] = "path"
    if setting.default is not REQUIRED:
        node["default"] = setting.default
    return node


def _of_record(record: Any) -> Schema:
    properties = {}
    for field in fields(record):
        setting = declared(field)
        properties[field.name] = (
            _of_setting(field.type, setting) if setting else _of_record(field.type)
        )
    node = {"type": "object", "additionalProperties": False, "properties": properties}
    required = [
        name for name, child in properties.items() if not {"default", "properties"} & {*child}
    ]
    return node | ({"required": required} if required else {})


def _with_registries(root: Schema) -> Schema:
    """Add the engines and export targets, which the settings' records do not know."""
    search = root["properties"]["search"]["properties"]
    options = [*(field.name for field in fields(EngineOptions)), "budget"]
    search["engine"]["items"] = {
        "type": "object",
        "additionalProperties": False,
        "required": ["engine"],
        "properties": {"engine": {"enum": [*ENGINES]}} | {name: search[name] for name in options},
    }
    root["properties"]["export"]["items"] = {"enum": [*TARGETS]}
    return root


@cache
def schema() -> Schema:
    root = _of_record(Config)
    root["properties"]["sweep"] = SWEEP.keywords | {"default": SWEEP.default}
    return _with_registries(root)


def settings_of(node: Schema, prefix: str = "") -> Iterator[tuple[str, Schema]]:
    """Yield every setting with its dotted name."""
    for key, child in node["properties"].items():
        if "properties" in child:
            yield from settings_of(child, f"{prefix}{key}.")
        else:
            yield prefix + key, child


def defaults(node: Schema) -> Document:
    return {
        key: defaults(child) if "properties" in child else child["default"]
        for key, child in node["properties"].items()
        if "properties" in child or "default" in child
    }
