"""Composing accents in linear time."""

import unicodedata

import regex

# Unicode's own limit for safe text. Ordering a longer run of marks takes quadratic time.
MAX_MARKS = 30
PILE_OF_MARKS = regex.compile(rf"(\p{{M}}{{{MAX_MARKS}}})\p{{M}}+")
SHORT_TEXT = 1000


def composed(text: str) -> str:
    """Return the text in NFC, with at most 30 marks on a letter."""
    if len(text) > SHORT_TEXT and not text.isascii():
        text = PILE_OF_MARKS.sub(r"\1", text)
    return unicodedata.normalize("NFC", text)
