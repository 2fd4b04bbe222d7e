"""The speech in JSON: manifests, and what Whisper, its kin and video sites save."""

import json
from collections import deque
from collections.abc import Collection
from typing import Any

from ngraft.text.formats.tables import Table, find_column

MAX_VALUES_SEARCHED = 10_000


def parse_json(text: str) -> Any:
    """One value, or the list of a JSON Lines file's values. Raises ValueError with the line."""
    try:
        try:
            return json.loads(text)
        except json.JSONDecodeError as error:
            if error.msg != "Extra data":
                raise ValueError(f"line {error.lineno}: {error.msg}") from None
        values = []
        for number, line in enumerate(text.split("\n"), 1):
            try:
                values += [json.loads(line)] if line.strip() else []
            except json.JSONDecodeError as error:
                raise ValueError(f"line {number}: {error.msg}") from None
        return values
    except RecursionError:
        raise ValueError("nested too deeply") from None


def _flat(record: dict[str, Any]) -> dict[str, str]:
    if isinstance(parts := record.get("segs"), list):  # YouTube's json3
        return {"text": "".join(str(p.get("utf8", "")) for p in parts if isinstance(p, dict))}
    return {
        k: " ".join(str(v).split()) for k, v in record.items() if isinstance(v, str | int | float)
    }


def json_table(value: Any, names: Collection[str]) -> Table | None:
    """The shallowest records that have one of the names. A list wins over its holder's summary."""
    pending = deque([value])
    for _ in range(MAX_VALUES_SEARCHED):
        if not pending:
            break
        value = pending.popleft()
        children = [*value.values()] if isinstance(value, dict) else value
        lists = (
            [child for child in children if isinstance(child, list)]
            if isinstance(value, dict)
            else [value]
        )
        for candidate in [*lists, [value]] if isinstance(children, list) else []:
            records = [_flat(item) for item in candidate if isinstance(item, dict)]
            header = list(dict.fromkeys(key for record in records for key in record))
            wanted = [
                n for n in names if n != "word" or candidate is value
            ]  # word times are no text
            if find_column(header, wanted) is not None:
                return Table(
                    header,
                    [(n, [r.get(key, "") for key in header]) for n, r in enumerate(records, 1)],
                )
        pending += (
            [child for child in children if isinstance(child, dict | list)]
            if isinstance(children, list)
            else []
        )
    return None
