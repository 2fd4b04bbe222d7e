"""Documents that are ZIP archives: DOCX, PPTX, OpenDocument and EPUB."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any
from urllib.parse import unquote

from ngraft.text.formats.account import Account, Extracted, LeftOut, Unreadable, tidy_lines

MAX_XML_BYTES = 100 << 20
WORD_XML = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
WORD_MARKS = {"p": "\n", "br": "\n", "cr": "\n", "tab": " ", "noBreakHyphen": "-"}
WORD_MARGINS = re.compile(r"word/(?:header\d*|footer\d*|comments)\.xml")
WORD_NOTES = re.compile(r"word/(?:foot|end)notes\.xml")
DECK = "ppt/presentation.xml"
SLIDE_IDS = "/*/*/*[local-name()='sldId']/@*[local-name()='id' and namespace-uri()]"
SLIDE_NOTES = re.compile(r"ppt/notesSlides/[^/]+\.xml")
SLIDE_DIAGRAMS = re.compile(r"ppt/(?:diagrams/data|charts/chart)\d+\.xml")
CHART_LABELS = "//*[local-name()='strCache']//*[local-name()='v']/text()"
SLIDE_FURNITURE = ("dt", "ftr", "hdr", "sldNum")
OPEN_DOCUMENT_ASIDES = (
    "annotation", "tracked-changes", "note-citation", "table-of-content", "ruby-text", "desc",
    "title", "page-number",
)  # fmt: skip
BOOK_ASIDES = ("head", "nav", "script", "style", "pre", "rt")
BOOK_MARKS = "//*[@*[contains(., 'pagebreak') or contains(., 'noteref')]][string-length() < 9]"
BOOK_BLOCKS = (
    "p", "div", "li", "td", "th", "dt", "dd", "blockquote", "figcaption", "section", "aside",
    "h1", "h2", "h3", "h4", "h5", "h6",
)  # fmt: skip


def _part(archive: zipfile.ZipFile, name: str) -> bytes:
    if archive.getinfo(name).file_size > MAX_XML_BYTES:
        raise Unreadable("too large")
    return archive.read(name)


def _xml(archive: zipfile.ZipFile, name: str) -> Any:
    from lxml import etree

    return etree.fromstring(_part(archive, name), etree.XMLParser(resolve_entities=False))


def _parts(archive: zipfile.ZipFile, names: re.Pattern[str]) -> list[Any]:
    return [_xml(archive, name) for name in archive.namelist() if names.fullmatch(name)]


def _cut_out(root: Any, *tags: str) -> list[str]:
    """Remove the elements, and return their texts."""
    from lxml import etree

    texts = tidy_lines(" ".join(node.itertext()) for node in root.iter(*tags))
    etree.strip_elements(root, *tags, with_tail=False)
    return texts


def _broken_at(root: Any, *tags: str) -> list[str]:
    """Return all the text, in paragraphs that end at these elements."""
    for node in root.iter(*tags):
        node.text = f"\u2029{node.text or ''}"
        node.tail = f"\u2029{node.tail or ''}"
    return tidy_lines("".join(root.itertext()).split("\u2029"))


def _word_paragraphs(root: Any) -> list[str]:
    # A text box is stored twice, and a reading aid over a character is not read out besides it.
    _cut_out(root, "{*}Fallback", f"{WORD_XML}rt", f"{WORD_XML}moveFrom")
    pieces = {WORD_XML + name: text for name, text in WORD_MARKS.items()}
    nodes = root.iter(f"{WORD_XML}t", *pieces)
    return tidy_lines("".join(pieces.get(n.tag) or n.text or "" for n in nodes).split("\n"))


def _docx(archive: zipfile.ZipFile) -> Extracted:
    roots = [_xml(archive, "word/document.xml"), *_parts(archive, WORD_NOTES)]
    lines = [line for root in roots for line in _word_paragraphs(root)]
    margins = [line for root in _parts(archive, WORD_MARGINS) for line in _word_paragraphs(root)]
    return Extracted("DOCX", lines, Account(lines, [LeftOut("headers and comments", margins)]))


def _drawn_paragraphs(root: Any) -> list[str]:
    runs = (paragraph.iter("{*}t", "{*}br") for paragraph in root.iter("{*}p"))
    return tidy_lines("".join(node.text or " " for node in nodes) for nodes in runs)


def _related(archive: zipfile.ZipFile, name: str) -> dict[str, str]:
    """The parts that a part refers to, by the id of each reference."""
    folder, file = posixpath.split(name)
    if (listing := f"{folder}/_rels/{file}.rels") not in archive.namelist():
        return {}
    return {
        each.get("Id"): posixpath.normpath(posixpath.join("/", folder, each.get("Target", "")))[1:]
        for each in _xml(archive, listing).iter("{*}Relationship")
    }


def _slides(archive: zipfile.ZipFile) -> Iterator[str]:
    """Yield the names of a deck's slides in order, each followed by its notes."""
    parts = _related(archive, DECK)
    for key in _xml(archive, DECK).xpath(SLIDE_IDS):
        yield parts[key]
        yield from filter(SLIDE_NOTES.fullmatch, _related(archive, parts[key]).values())


def _pptx(archive: zipfile.ZipFile) -> Extracted:
    names = list(dict.fromkeys(_slides(archive)))
    if sum(archive.getinfo(name).file_size for name in names) > MAX_XML_BYTES:
        raise Unreadable("too large")
    lines: list[str] = []
    furniture: list[str] = []
    formulas: list[str] = []
    for name in names:
        root = _xml(archive, name)
        _cut_out(root, "{*}Fallback")  # a shape that needs a newer program is stored twice
        formulas += _cut_out(root, "{*}oMath")
        for shape in root.iter("{*}sp", "{*}graphicFrame"):
            is_furniture = any(each.get("type") in SLIDE_FURNITURE for each in shape.iter("{*}ph"))
            (furniture if is_furniture else lines).extend(_drawn_paragraphs(shape))
    for root in _parts(archive, SLIDE_DIAGRAMS):
        lines += [*_drawn_paragraphs(root), *dict.fromkeys(map(str, root.xpath(CHART_LABELS)))]
    lines = tidy_lines(lines)
    left_out = [LeftOut("footers", furniture), LeftOut("formulas", formulas)]
    return Extracted("PPTX, with its notes", lines, Account(lines, left_out))


def _open_document(archive: zipfile.ZipFile) -> Extracted:
    root = _xml(archive, "content.xml")
    asides = _cut_out(root, *(f"{{*}}{name}" for name in OPEN_DOCUMENT_ASIDES))
    for space in root.iter("{*}s", "{*}tab", "{*}line-break"):
        space.text = " "
    notes = [line for note in root.iter("{*}note-body") for line in _broken_at(note, "{*}p")]
    _cut_out(root, "{*}note", "{*}binary-data")
    lines = _broken_at(root, "{*}p", "{*}h") + notes
    return Extracted("OpenDocument", lines, Account(lines, [LeftOut("comments and marks", asides)]))


def _chapters(archive: zipfile.ZipFile) -> Iterator[str]:
    """Yield the names of a book's parts, in the order of reading."""
    container = _xml(archive, "META-INF/container.xml")
    for name in container.xpath("//*[local-name()='rootfile']/@full-path")[:1]:
        package = _xml(archive, name)
        items = {item.get("id"): item.get("href", "") for item in package.iter("{*}item")}
        for key in dict.fromkeys(each.get("idref") for each in package.iter("{*}itemref")):
            yield posixpath.normpath(posixpath.join(posixpath.dirname(name), unquote(items[key])))


def _epub(archive: zipfile.ZipFile) -> Extracted:
    from lxml import etree

    lines: list[str] = []
    asides: list[str] = []
    chapters = list(dict.fromkeys(_chapters(archive)))
    if missing := sorted({*chapters} - {*archive.namelist()}):
        raise Unreadable(f"damaged EPUB, which lacks its part {missing[0]}")
    if sum(archive.getinfo(name).file_size for name in chapters) > MAX_XML_BYTES:
        raise Unreadable("too large")
    for name in chapters:
        try:
            markup = _part(archive, name).decode("utf-8-sig")
        except UnicodeDecodeError:
            raise Unreadable("encrypted EPUB, or one that is not UTF-8") from None
        # As HTML, for its named entities, which would take <title/> for an open tag.
        markup = re.sub(r"<(?:title|script|style)\b[^<>]*/>", "", markup)
        if (root := etree.HTML(markup.encode(), etree.HTMLParser(encoding="utf-8"))) is not None:
            for mark in root.xpath(BOOK_MARKS):
                mark.tag = "nav"
            asides += _cut_out(root, *BOOK_ASIDES)
            for line_break in root.iter("br"):
                line_break.text = " "
            lines += _broken_at(root, *BOOK_BLOCKS)
    return Extracted("EPUB", lines, Account(lines, [LeftOut("titles, menus and listings", asides)]))


def read_package(data: bytes) -> Extracted:
    from lxml import etree

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = set(archive.namelist())
            if "word/document.xml" in names:
                return _docx(archive)
            if DECK in names:
                return _pptx(archive)
            if "META-INF/container.xml" in names:
                return _epub(archive)
            if "content.xml" in names:
                return _open_document(archive)
    except (zipfile.BadZipFile, zlib.error, etree.XMLSyntaxError, RuntimeError, KeyError) as error:
        raise Unreadable("damaged document or other ZIP file") from error
    raise Unreadable("unsupported file type")
