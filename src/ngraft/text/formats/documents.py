"""Paragraphs from a document's bytes: HTML, PDF, DOCX and its kin, subtitles or plain text."""

import re
from collections.abc import Sequence

from ngraft.text.encoding.labels import decode_page
from ngraft.text.formats.account import MARKUP_SLACK, Account, Extracted, LeftOut, Unreadable
from ngraft.text.formats.hyphens import dehyphenated
from ngraft.text.formats.layout import unwrap
from ngraft.text.formats.packages import read_package
from ngraft.text.formats.pagination import without_running_heads
from ngraft.text.formats.subtitles import is_subtitles, read_subtitles

MAX_NESTING = 2000
HTML_START = re.compile(r"<(?:!doctype html|html|head|body|div|p|h1|meta|script|title)[\s>]", re.I)


def is_packaged(data: bytes) -> bool:
    """Whether the bytes are a PDF or a ZIP archive, such as DOCX."""
    return data.startswith((b"%PDF", b"PK\x03\x04"))


def read_pdf(data: bytes, language: str | None) -> Extracted:
    import pypdfium2

    try:
        with pypdfium2.PdfDocument(data) as document:
            pages = [page.get_textpage().get_text_range() for page in document]
    except pypdfium2.PdfiumError as error:
        raise Unreadable("damaged or encrypted PDF") from error
    # PDFium marks a hyphen at the end of a line, and joins the lines.
    text, heads = without_running_heads(
        [re.sub("[\ufffe\x02](?:\r\n)?", "-\n", page) for page in pages]
    )
    blank = [f"page {number}" for number, page in enumerate(pages, 1) if not page.strip()]
    left_out = [
        LeftOut("running heads", heads),
        LeftOut("pages with no text, such as scans", blank, True),
    ]
    account = Account(text.split("\n"), left_out, MARKUP_SLACK)
    return Extracted("PDF", unwrap(dehyphenated(text, language)), account)


def is_html(text: str, content_type: str = "") -> bool:
    head = text[:2048].lstrip()
    return "html" in content_type.lower() or (head[:1] == "<" and bool(HTML_START.search(head)))


def extract(
    data: bytes,
    content_type: str = "",
    language: str | None = None,
    tags: Sequence[str] | None = None,
    max_nesting: int = MAX_NESTING,
) -> list[str]:
    """A document's paragraphs. For HTML: the main text, or the text of `tags` if given."""
    if is_packaged(data):
        return (read_pdf(data, language) if data.startswith(b"%PDF") else read_package(data)).lines
    media_type = content_type.partition(";")[0].strip().lower()
    if re.match(r"(?:image|audio|video|font)/|.*(?:json|javascript|css)$", media_type):
        raise Unreadable("unsupported file type")
    text = decode_page(data, content_type, language)
    if "\0" in text[:1024]:
        raise Unreadable("unsupported file type")
    if is_html(text, content_type):
        from ngraft.text.html import markup

        if text.count("<") > max_nesting and markup.nesting(text) > max_nesting:
            raise Unreadable("nested too deeply")
        return markup.tag_text(text, tags) if tags else markup.main_text(text)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return (
        read_subtitles(text).lines if is_subtitles(text) else unwrap(dehyphenated(text, language))
    )
