"""Finding out which encoding some bytes are in. chardet does it."""

import re
from functools import cache

import chardet
from chardet.registry import REGISTRY

# The code pages of DOS and the old Mac would win over Windows' in short texts.
IN_USE = chardet.EncodingEra.MODERN_WEB | chardet.EncodingEra.LEGACY_ISO
UNICODE = [name for name in REGISTRY if name.startswith(("utf-8", "utf-16", "utf-32"))]
SUBSETS = ("iso8859-1", "iso8859-9", "tis-620", "euc_kr")  # of Windows' code pages
HIGH_BYTE = re.compile(rb"[\x80-\xff]")
SAMPLE_BYTES = 200_000
LEAD_BYTES = 200


@cache
def code_pages(language: str | None) -> list[str]:
    """The language's legacy encodings; all of them, if chardet does not know the language."""
    legacy = {name: e.languages for name, e in REGISTRY.items() if e.languages and e.era & IN_USE}
    return [name for name, languages in legacy.items() if language in languages] or [*legacy]


def detect_encoding(data: bytes, legacy: list[str], default: str = "utf-8") -> str:
    """The likeliest of Unicode's encodings and the `legacy` ones, or else the default."""
    # A long start in ASCII tells nothing. UTF-32 needs a cut at a multiple of four.
    first = None if data.isascii() else HIGH_BYTE.search(data)
    start = max(first.start() - LEAD_BYTES, 0) // 4 * 4 if first else 0
    found = chardet.detect(
        data[start : start + SAMPLE_BYTES],
        include_encodings=["ascii", *UNICODE, *legacy],
        exclude_encodings=SUBSETS,
        prefer_superset=False,
        compat_names=False,
        no_match_encoding=None,
    )
    return "utf-8" if found["encoding"] == "ascii" else found["encoding"] or default


def is_wide_or_marked(encoding: str) -> bool:
    """Whether a parser of ASCII bytes would stumble over text in this encoding."""
    return encoding.startswith(("utf-16", "utf-32", "utf-8-sig"))
