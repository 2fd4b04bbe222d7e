"""Decoding web pages and mail, which name their own encoding."""

import re

import webencodings

from ngraft.text.encoding.detection import code_pages, detect_encoding

HEADER_LABEL = re.compile(r"charset\s*=\s*[\"']?([\w:.-]+)", re.IGNORECASE)
META_LABEL = re.compile(rb"<(?:meta[^>]*charset|\?xml[^>]*encoding)\s*=\s*[\"']?([\w:.-]+)", re.I)
# Python's codecs of these names lack characters that browsers and mail programs write.
SUPERSETS = {"gbk": "gb18030", "shift_jis": "cp932", "euc-jp": "euc_jis_2004"}


def decode_labelled(data: bytes, label: str | None, language: str | None) -> str:
    """Decode as the label says, by the WHATWG's names, unless the bytes are plainly Unicode."""
    named = webencodings.lookup(label or "")
    if not named or named.name in ("replacement", "x-user-defined"):
        return data.decode(detect_encoding(data, code_pages(language)), "replace")
    if named.name == "iso-2022-jp":
        # Signs such as ① lie in JIS X 0213, and narrow kana only in the extended codec.
        if b"\x1b(I" in data:
            return data.decode("iso2022_jp_ext", "replace")
        return data.replace(b"\x1b$B", b"\x1b$(Q").decode("iso2022_jp_2004", "replace")
    encoding = SUPERSETS.get(named.name, named.codec_info.name)
    # This label is what a server says if nobody has told it better.
    others = code_pages(language) if language and named.name == "windows-1252" else []
    if encoding.startswith("utf-16"):  # a page that was saved anew may keep its label
        encoding = "utf-8"
    return data.decode(detect_encoding(data, [encoding, *others], encoding), "replace")


def decode_page(data: bytes, content_type: str = "", language: str | None = None) -> str:
    header = HEADER_LABEL.search(content_type)
    meta = META_LABEL.search(data[:1024])
    return decode_labelled(data, header[1] if header else meta and meta[1].decode(), language)
