"""Counts in English sentences."""


def counted(number: int, noun: str, plural: str = "") -> str:
    """Return "1 page" or "1,200 pages"."""
    return f"{number:,} {noun if abs(number) == 1 else plural or noun + 's'}"
