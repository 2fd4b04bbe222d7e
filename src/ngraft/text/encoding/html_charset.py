"""Decoding a web page as a browser does, unless its label is plainly wrong."""

import re

import charset_normalizer
import webencodings

from ngraft.text.encoding.charsets import (
    HIGH_BYTES,
    LEGACY,
    PLAUSIBLE,
    decode_legacy,
    plausibility,
    unicode_encoding,
)
from ngraft.text.encoding.decoding import mostly_utf8

HEADER_LABEL = re.compile(r"charset\s*=\s*[\"']?([\w:.-]+)", re.IGNORECASE)
META_LABEL = re.compile(rb"<(?:meta[^>]*charset|\?xml[^>]*encoding)\s*=\s*[\"']?([\w:.-]+)", re.I)
SUPERSETS = {"gbk": "gb18030", "gb2312": "gb18030", "shift_jis": "cp932", "euc_kr": "cp949"}


def _declared(data: bytes, content_type: str) -> str | None:
    """The encoding that the HTTP header names, or else the one that the page itself names."""
    header = HEADER_LABEL.search(content_type)
    meta = META_LABEL.search(data[:1024])
    for label in (header and header[1], meta and meta[1].decode()):
        encoding = webencodings.lookup(label) if label else None
        if encoding and encoding.name not in ("replacement", "x-user-defined"):
            name = str(encoding.codec_info.name)
            if name.startswith("utf-16") and not header:
                return "utf-8"
            return SUPERSETS.get(name, name)
    return None


def _fits_some_language(data: bytes, encoding: str, preferred: str | None) -> bool:
    languages = [preferred] if preferred in LEGACY else list(LEGACY)
    return any(plausibility(data, encoding, language) >= PLAUSIBLE for language in languages)


def decode_page(data: bytes, content_type: str = "", language: str | None = None) -> str | None:
    """The page's text, or None if its encoding cannot be determined."""
    if encoding := unicode_encoding(data):
        return data.decode(encoding, "replace")
    declared = _declared(data, content_type)
    if declared and declared.startswith("iso2022"):
        return data.decode(declared, "replace")
    try:
        return data.decode()  # legacy text is all but never valid UTF-8 by chance
    except UnicodeDecodeError:
        if text := mostly_utf8(data):
            return text
    legacy = declared if declared != "utf-8" else None
    if legacy and _fits_some_language(data, legacy, language):
        # Western labels are a server's default, and mangle only some Central European letters.
        guess = decode_legacy(data, language) if language else None
        if (
            guess
            and language
            and plausibility(data, legacy, language) + 0.05 < plausibility(data, guess[1], language)
        ):
            return guess[0]
        return data.decode(legacy, "replace")
    if guess := decode_legacy(data, language):
        return guess[0]
    if legacy and (language is None or _fits_some_language(data, legacy, None)):
        return data.decode(legacy, "replace")
    # The detector sees only the part that matters: a page may open with a long ASCII script.
    first = HIGH_BYTES.search(data)
    start = max(first.start() - 200, 0) if first else 0
    detected = charset_normalizer.from_bytes(data[start : start + (1 << 16)]).best()
    if detected and detected.coherence > 0.3:
        return data.decode(detected.encoding, "replace")
    return None
