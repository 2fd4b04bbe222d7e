"""Finding the spoken text in JSON: manifests, and what Whisper, its kin and video sites save."""

import json
from collections import deque
from collections.abc import Collection
from typing import Any

from ngraft.text.formats.tables import Table, find_column

MAX_VALUES_SEARCHED = 10_000


def parse_json(text: str) -> Any:
    """Parse one JSON value, or JSON Lines as a list. A ValueError names the faulty line."""
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise ValueError(f"line {error.lineno}: {error.msg}") from None
        values = []
        for number, line in enumerate(text.split("\n"), 1):
            try:
                if line.strip():
                    values.append(json.loads(line))
            except json.JSONDecodeError as error:
                raise ValueError(f"line {number}: {error.msg}") from None
        return values
    except RecursionError:
        raise ValueError("nested too deeply") from None


def _flat(record: dict[str, Any]) -> dict[str, str]:
    """The record's strings and numbers, as text."""
    if isinstance(parts := record.get("segs"), list):  # YouTube's json3
        return {"text": "".join(str(p.get("utf8", "")) for p in parts if isinstance(p, dict))}
    cells = {k: "; ".join(v) if _is_texts(v) else v for k, v in record.items()}
    return {
        k: " ".join(str(v).split()) for k, v in cells.items() if isinstance(v, str | int | float)
    }


def _is_texts(value: object) -> bool:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def json_table(value: Any, names: Collection[str]) -> Table | None:
    """A table of the shallowest records that have one of the names as a key, if there are any.

    A list of records wins over the object that holds it, whose text is only their summary.
    """
    pending = deque([value])
    for _ in range(MAX_VALUES_SEARCHED):
        if not pending:
            break
        value = pending.popleft()
        if isinstance(value, dict):
            children = list(value.values())
            lists = [child for child in children if isinstance(child, list)]
        elif isinstance(value, list):
            children = value
            lists = [value]
        else:
            continue
        for candidate in [*lists, [value]]:
            records = [_flat(item) for item in candidate if isinstance(item, dict)]
            header = list(dict.fromkeys(key for record in records for key in record))
            # Under "word", a nested list holds word times, not the text.
            wanted = [name for name in names if name != "word" or candidate is value]
            if find_column(header, wanted) is not None:
                rows = ([record.get(key, "") for key in header] for record in records)
                return Table(header, list(enumerate(rows, 1)))
        pending += [child for child in children if isinstance(child, dict | list)]
    return None
