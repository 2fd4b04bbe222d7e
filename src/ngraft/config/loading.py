"""Reading a config file in YAML or JSON, in any encoding."""

import json
import re
from collections.abc import Hashable
from contextlib import suppress
from typing import Any

import yaml

from ngraft.errors import NgraftError
from ngraft.text.encoding.decoding import decode
from ngraft.util.files import PathLike, read_bytes

MAX_BYTES = 1 << 20
MAX_VALUES = 100_000
MAX_DEPTH = 20
LANGUAGE_LINE = re.compile(rb"""language["']?\s*:\s*["']?([A-Za-z]{2})\b""")


class _Loader(yaml.SafeLoader):
    """A YAML loader that keeps keys and dates as they are written, and refuses a repeated key."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                if key.value in seen:
                    problem = f"the key {key.value} is repeated"
                    raise yaml.MarkedYAMLError(problem=problem, problem_mark=key.start_mark)
                seen.add(key.value)
                key.tag = "tag:yaml.org,2002:str"
        return super().construct_mapping(node, deep)


_Loader.add_constructor("tag:yaml.org,2002:timestamp", lambda _, node: str(node.value))


def check_size(config: Any, name: str) -> None:
    """Refuse a config that is too large or deep. YAML aliases can expand to billions of values."""
    pending = [(config, 0)]
    seen = 0
    while pending:
        value, depth = pending.pop()
        seen += 1
        if seen > MAX_VALUES or depth > MAX_DEPTH:
            raise NgraftError(
                f"{name}: more than {MAX_VALUES:,} values or {MAX_DEPTH} levels. Simplify it; "
                "a long URL list can be a file of its own."
            )
        if isinstance(value, dict | list):
            children = value.values() if isinstance(value, dict) else value
            pending += [(child, depth + 1) for child in children]


def _parse(text: str, name: str) -> Any:
    with suppress(ValueError):
        return json.loads(text)
    try:
        return yaml.load(text, _Loader)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise NgraftError(
            f"{name}{line}: not valid YAML or JSON: {error.problem}. Check the indentation "
            "(spaces, not tabs) and the quotes."
        ) from error
    except (yaml.YAMLError, ValueError) as error:
        raise NgraftError(f"{name}: not valid YAML or JSON. Remove unusual characters.") from error


def read_config(path: PathLike) -> dict[str, Any]:
    data = read_bytes(path, MAX_BYTES)
    language = LANGUAGE_LINE.search(data)
    text = decode(data, str(path), language[1].decode().lower() if language else None)
    try:
        config = _parse(text, str(path))
    except RecursionError as error:
        raise NgraftError(f"{path}: nested more than {MAX_DEPTH} levels. Simplify it.") from error
    if not isinstance(config, dict):
        problem = "the file is empty" if config is None else "this is not a list of `key: value`"
        raise NgraftError(f"{path}: {problem}. `ngraft init DIR` writes a config to start from.")
    check_size(config, str(path))
    return config
