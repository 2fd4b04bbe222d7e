"""Paragraphs from a document's bytes: HTML, PDF, DOCX, subtitles or plain text."""

import io
import re
import zipfile
import zlib
from collections.abc import Sequence

from ngraft.text.encoding.html_charset import decode_page
from ngraft.text.formats.hyphens import dehyphenated
from ngraft.text.formats.layout import unwrap
from ngraft.text.formats.pagination import without_running_heads
from ngraft.text.formats.subtitles import is_subtitles, subtitle_paragraphs

MAX_NESTING = 2000
MAX_DOCX_BYTES = 100 << 20
HTML_START = re.compile(r"<(?:!doctype html|html|head|body|div|p|h1|meta|script|title)[\s>]", re.I)
WORD_XML = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"


class Unreadable(Exception):
    """A document without usable text; the message is the reason, in a few words."""


def is_packaged(data: bytes) -> bool:
    """Whether the bytes are a PDF or a ZIP archive, such as DOCX."""
    return data.startswith((b"%PDF", b"PK\x03\x04"))


def _pdf(data: bytes, language: str | None) -> list[str]:
    import pypdfium2

    try:
        with pypdfium2.PdfDocument(data) as document:
            pages = [page.get_textpage().get_text_range() for page in document]
    except pypdfium2.PdfiumError as error:
        raise Unreadable("damaged or encrypted PDF") from error
    # PDFium marks a hyphen at the end of a line, and joins the lines.
    text, _ = without_running_heads(
        [re.sub("[\ufffe\x02](?:\r\n)?", "-\n", page) for page in pages]
    )
    return unwrap(dehyphenated(text, language))


def _docx(data: bytes) -> list[str]:
    from lxml import etree

    try:
        with (
            zipfile.ZipFile(io.BytesIO(data)) as archive,
            archive.open("word/document.xml") as part,
        ):
            xml = part.read(MAX_DOCX_BYTES + 1)
        if len(xml) > MAX_DOCX_BYTES:
            raise Unreadable("too large")
        root = etree.fromstring(xml, etree.XMLParser(resolve_entities=False))
    except KeyError as error:
        raise Unreadable("unsupported file type") from error
    except (zipfile.BadZipFile, zlib.error, etree.XMLSyntaxError, RuntimeError) as error:
        raise Unreadable("damaged DOCX") from error
    # A text box is stored twice, and a reading aid over a character is not read out besides it.
    etree.strip_elements(root, "{*}Fallback", f"{WORD_XML}rt", f"{WORD_XML}moveFrom")
    marks = {"p": "\n", "br": "\n", "cr": "\n", "tab": " ", "noBreakHyphen": "-"}
    pieces = {WORD_XML + name: text for name, text in marks.items()}
    text = "".join(
        pieces.get(node.tag) or node.text or "" for node in root.iter(f"{WORD_XML}t", *pieces)
    )
    return [line for paragraph in text.split("\n") if (line := " ".join(paragraph.split()))]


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
        return _pdf(data, language) if data.startswith(b"%PDF") else _docx(data)
    media_type = content_type.partition(";")[0].strip().lower()
    if re.match(r"(?:image|audio|video|font)/|.*(?:json|javascript|css)$", media_type):
        raise Unreadable("unsupported file type")
    text = decode_page(data, content_type, language)
    if b"\0" in data[:1024] and (text is None or "\0" in text[:1024]):
        raise Unreadable("unsupported file type")
    if text is None:
        raise Unreadable("unknown character encoding")
    if is_html(text, content_type):
        from ngraft.text.html import markup

        if text.count("<") > max_nesting and markup.nesting(text) > max_nesting:
            raise Unreadable("nested too deeply")
        return markup.tag_text(text, tags) if tags else markup.main_text(text)
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return subtitle_paragraphs(text) if is_subtitles(text) else unwrap(dehyphenated(text, language))
