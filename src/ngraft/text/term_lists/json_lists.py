"""A list as JSON: strings, alone or under a key, or an object of sounds or weights."""

import json
from typing import Any, TypeGuard

from ngraft.text.formats.tables import find_column
from ngraft.text.term_lists.columns import COLUMNS
from ngraft.text.term_lists.entry import Entry, weight_of
from ngraft.text.term_lists.lines import oriented

LIST_KEYS = (
    *COLUMNS, "vocabulary", "custom vocabulary", "glossary", "keyterm", "keyterms prompt",
    "word boost", "entry", "entries", "item", "list", "data",
)  # fmt: skip


def _are_strings(value: Any) -> TypeGuard[list[str]]:
    return isinstance(value, list) and all(isinstance(item, str) for item in value)


def from_json(text: str, name: str) -> list[Entry] | None:
    """Return None for all other text, also for JSON records, which are read as a table."""
    try:
        value = json.loads(text) if text.lstrip()[:1] in "[{" else None
    except (ValueError, RecursionError):
        return None
    if isinstance(value, dict) and value:
        if find_column(list(value), LIST_KEYS) is not None:
            keys = [key for key in value if find_column([key], LIST_KEYS) is not None]
            lists = [value[key] for key in keys if isinstance(value[key], list)]
            value = [item for each in lists for item in each] or None
        elif all(type(each) in (int, float) for each in value.values()):
            return [Entry(term, (), weight_of(str(w), term, name)) for term, w in value.items()]
        elif all(isinstance(each, str) and each for each in value.values()):
            return oriented(list(value.items()), name)
    return list(map(Entry, value)) if _are_strings(value) else None
