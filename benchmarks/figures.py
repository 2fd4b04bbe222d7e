"""The one file of measured figures, from which the docs' tables are made.

A benchmark calls `record`. Running this script rewrites each marked table in the docs.
"""

import json
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

FILE = Path(__file__).with_name("figures.json")
ROOT = FILE.parents[1]
MARKED = re.compile(r"(<!-- figures: ([\w-]+) -->\n)(?:\|.*\n)*")


def _tables() -> dict[str, list[list[str]]]:
    return json.loads(FILE.read_text(encoding="utf-8"))


def markdown(rows: Sequence[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(row) + " |" for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:]]) + "\n"


def record(name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Store and print rows. Other stored rows stay, as does a cell that is given as None."""
    tables = _tables()
    stored = tables.get(name, [[]])
    merged = {row[0]: row for row in stored[1:]} if stored[0] == [*header] else {}
    for row in rows:
        old = merged.get(str(row[0]), [""] * len(header))
        merged[str(row[0])] = [a if b is None else str(b) for a, b in zip(old, row, strict=True)]
    tables[name] = [[*header], *merged.values()]
    parts = (
        f' "{key}": [\n'
        + ",\n".join(f"  {json.dumps(row, ensure_ascii=False)}" for row in table)
        + "\n ]"
        for key, table in sorted(tables.items())
    )
    FILE.write_text("{\n" + ",\n".join(parts) + "\n}\n", encoding="utf-8")
    print(markdown(tables[name]), flush=True)


def pages() -> list[Path]:
    return [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def renewed(page: Path) -> str:
    tables = _tables()
    text = page.read_text(encoding="utf-8")
    return MARKED.sub(lambda found: found[1] + markdown(tables[found[2]]), text)


if __name__ == "__main__":
    for page in pages():
        page.write_text(renewed(page), encoding="utf-8")
