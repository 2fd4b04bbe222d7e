"""Declaring a setting: its default, its meaning and its limits, on a field of a record."""

from dataclasses import MISSING, Field, dataclass, field
from typing import Any

REQUIRED = MISSING
Keywords = dict[str, Any]  # of JSON Schema


@dataclass(frozen=True)
class Setting:
    default: object
    meaning: str  # Markdown, for the table in config/README.md
    shown: str | None = None  # the default in that table, where its value says too little
    is_path: bool = False  # it names files that must exist
    keywords: Keywords = field(default_factory=dict)  # added to what the field's type implies


def setting(
    default: object,
    meaning: str,
    *,
    shown: str | None = None,
    is_path: bool = False,
    optional: bool = False,
    **keywords: Any,
) -> Any:
    """Declare a field as a setting. If it is `optional`, the record can be made without it."""
    metadata = {Setting: Setting(default, meaning, shown, is_path, keywords)}
    if optional:
        return field(default_factory=lambda: default, metadata=metadata)
    return field(metadata=metadata)


def declared(record_field: Field[Any]) -> Setting | None:
    """Return the setting that a field declares, or None if it is a section or derived."""
    found: Setting | None = record_field.metadata.get(Setting)
    return found
