"""Finding the spoken text in JSON: manifests, chats, and what recognisers and video sites save."""

import json
from collections import Counter, defaultdict, deque
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from ngraft.text.formats.tables import Table, column_key

MAX_PLACES_SEARCHED = 1000
MAX_COLUMNS = 50
RANKED_KEYS = ("alternatives", "nbest", "NBest")
PIECE_KEYS = ("text", "utf8")  # of Telegram's and YouTube's pieces of one text


@dataclass(frozen=True)
class ParsedJson:
    value: Any
    faulty_lines: list[str]  # of JSON Lines, each after its number


def parse_json(text: str) -> ParsedJson:
    """Parse one JSON value, or JSON Lines as a list. A ValueError names the faulty line."""
    try:
        return ParsedJson(json.loads(text), [])
    except RecursionError:
        raise ValueError("nested too deeply") from None
    except json.JSONDecodeError as error:
        fault = f"line {error.lineno}: {error.msg}"
    values = []
    faulty = []
    for number, line in enumerate(text.split("\n"), 1):
        try:
            if line.strip():
                values.append(json.loads(line))
        except (ValueError, RecursionError):
            faulty.append(f"line {number}: {line}")
    if len(faulty) >= sum(isinstance(value, dict) for value in values) and faulty:
        raise ValueError(faulty[0].partition(":")[0] if "Extra data" in fault else fault)
    return ParsedJson(values, faulty)


def strings_in(value: Any) -> Iterator[str]:
    pending = [value]
    while pending:
        value = pending.pop()
        if isinstance(value, str):
            yield value
        elif isinstance(value, dict | list):
            pending += value.values() if isinstance(value, dict) else value


def drop_runners_up(value: Any) -> list[str]:
    """Keep only the first of a recogniser's alternatives, in place. Return the others' texts."""
    dropped: list[str] = []
    pending = [value]
    while pending:
        value = pending.pop()
        if isinstance(value, dict):
            for key in RANKED_KEYS:
                if isinstance(ranked := value.get(key), list):
                    dropped += (" ".join(strings_in(each)) for each in ranked[1:])
                    del ranked[1:]
        if isinstance(value, dict | list):
            pending += value.values() if isinstance(value, dict) else value
    return dropped


def is_text_by_id(value: Any, known_ids: Collection[str]) -> bool:
    if not (value and isinstance(value, dict) and all(isinstance(t, str) for t in value.values())):
        return False
    return all(key in known_ids or any(map(str.isdigit, key)) for key in value)


def _piece(item: Any) -> str | None:
    if isinstance(item, dict):
        item = next((item[key] for key in PIECE_KEYS if key in item), None)
    return item if isinstance(item, str) else None


def _cell(value: Any, has_pieces: bool) -> str | None:
    if isinstance(value, str | int | float):
        return " ".join(str(value).split())
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        return " ".join("; ".join(value).split())
    if isinstance(value, list) and has_pieces:
        return " ".join("".join(filter(None, map(_piece, value))).split())
    return None


_key = lru_cache(1024)(column_key)


def _flat(record: dict[str, Any]) -> dict[str, str]:
    """Return a record's strings and numbers as text, under its keys in one spelling."""
    if isinstance(record.get("segs"), list):
        record = {"text": record["segs"]}
    cells = ((_key(key), _cell(value, key == "text")) for key, value in record.items())
    return {key: cell for key, cell in cells if cell is not None}


def is_empty_text(item: Any, key: str) -> bool:
    """Whether a record says that it has no text, as that of a silent clip does."""
    if not isinstance(item, dict):
        return not item
    return _flat(item).get(key) == "" or not any(strings_in(item))


def _text_keys(records: Sequence[dict[str, str]], names: Collection[str]) -> list[str]:
    """Return the keys among `names` that the records have. Those that few have come last."""
    counts = Counter(key for record in records for key in record)
    found = (key for name in names for key in (_key(name), f"{_key(name)}s") if key in counts)
    keys = list(dict.fromkeys(found))
    most = max(map(counts.__getitem__, keys), default=0)
    return sorted(keys, key=lambda key: 2 * counts[key] <= most)


def _children(records: Sequence[Any]) -> Iterator[tuple[bool, list[Any]]]:
    """Yield what the records hold under each key, and whether that comes from lists."""
    places = defaultdict[tuple[bool, str], list[Any]](list)
    for record in records:
        for key, child in record.items() if isinstance(record, dict) else [("", record)]:
            if isinstance(child, list):
                places[True, key] += child
            elif isinstance(child, dict):
                places[False, key].append(child)
    yield from ((is_list, items) for (is_list, _), items in places.items())
    # An object whose keys are ids.
    objects = [items[0] for (is_list, _), items in places.items() if not is_list]
    if len(records) == 1 and len(objects) > 1:
        yield False, objects


def _have_text(items: Sequence[Any], names: Collection[str]) -> bool:
    return bool(_text_keys([_flat(item) for item in items if isinstance(item, dict)], names))


def find_records(value: Any, names: Collection[str]) -> list[Any]:
    """Return the shallowest records that have one of the names as a key, if there are any.

    A list of records wins over the object that holds it, whose text is only their summary.
    """
    # Under "word", a nested list holds word times, not the text.
    nested_names = [name for name in names if name != "word"]
    pending = deque([value if isinstance(value, list) else [value]])
    wanted = names
    for _ in range(MAX_PLACES_SEARCHED):
        if not pending:
            break
        items = pending.popleft()
        children = list(_children(items))
        if len(items) == 1:
            lists = (child for is_list, child in children if is_list)
            if found := next((each for each in lists if _have_text(each, nested_names)), None):
                return found
        if _have_text(items, wanted):
            return items
        pending += sorted((child for _, child in children), key=len, reverse=True)
        wanted = nested_names
    return []


def records_table(
    items: Sequence[Any], names: Collection[str], preferred: Collection[str]
) -> Table:
    """Return a row per record, whose first column is its text.

    A record that lacks the usual key gives its text under another, unless a key is `preferred`.
    """
    records = [_flat(item) if isinstance(item, dict) else {} for item in items]
    keys = _text_keys(records, preferred) or _text_keys(records, names)
    counts = Counter(key for record in records for key in record if key not in keys)
    others = [key for key, _ in counts.most_common(MAX_COLUMNS)]
    rows = []
    for item, record in zip(items, records, strict=True):
        bare = "" if isinstance(item, dict) else _cell(item, False) or ""
        text = next((record[key] for key in keys if key in record), bare)
        rows.append([text, *(record.get(key, "") for key in others)])
    return Table([keys[0], *others], list(enumerate(rows, 1)))
