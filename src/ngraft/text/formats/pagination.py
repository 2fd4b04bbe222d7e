"""Removing what a printed page repeats: running heads, footers and page numbers."""

import re
from collections import Counter

EDGE_LINES = 3
MIN_SHARE_OF_PAGES = 0.4  # left and right pages often have different heads
MAX_HEAD_LENGTH = 120
PAGE_NUMBER = re.compile(r"[-–—\[( ]*(?:\d{1,4}|[ivx]{1,6})[-–—\]) ]*")


def _shape(line: str) -> str:
    """The line with every number made 0, so that heads that differ in a page number are equal."""
    return re.sub(r"\d+", "0", " ".join(line.split()))


def without_running_heads(pages: list[str]) -> tuple[str, list[str]]:
    """The pages as one text, and the lines that were removed."""
    sheets = [lines for page in pages if (lines := page.strip().splitlines())]
    seen = Counter(
        shape
        for lines in sheets
        for shape in {*map(_shape, lines[:EDGE_LINES] + lines[-EDGE_LINES:])}
    )
    enough = max(2, MIN_SHARE_OF_PAGES * len(sheets))

    def is_head(line: str) -> bool:
        repeated = seen[_shape(line)] >= enough and len(line) <= MAX_HEAD_LENGTH
        return repeated or not line.strip() or bool(PAGE_NUMBER.fullmatch(line))

    removed = []
    if len(sheets) > 1:
        for lines in sheets:
            for end in (0, -1):
                for _ in range(EDGE_LINES):
                    if len(lines) > 1 and is_head(lines[end]):
                        removed.append(lines.pop(end).strip())
    return "\n".join(line for lines in sheets for line in lines), list(filter(None, removed))
