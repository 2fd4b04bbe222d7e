"""The readers of documents, whose text is running prose."""

from collections.abc import Callable
from dataclasses import replace

from ngraft.errors import NgraftError
from ngraft.text.encoding.decoding import decode
from ngraft.text.encoding.detection import detect_encoding, is_wide_or_marked
from ngraft.text.encoding.labels import decode_labelled, decode_page
from ngraft.text.formats import documents
from ngraft.text.formats.account import (
    Account,
    Extracted,
    LeftOut,
    Unreadable,
    tidy_lines,
    unaccounted,
)
from ngraft.text.formats.chat import without_chat_marks
from ngraft.text.formats.mail import read_mail
from ngraft.text.formats.packages import read_package
from ngraft.text.formats.source import Source, TextFile
from ngraft.text.formats.transcript_readers import as_dialogue

RTF_START = b"{\\rtf"
TELEGRAM_SIGNS = ('class="history"', 'class="from_name"')
MIN_PROSE_WORDS = 12


def _telegram(markup: str) -> Extracted:
    from selectolax.lexbor import LexborHTMLParser

    page = LexborHTMLParser(markup.replace("<br>", "\n"))
    texts = [node.text() for node in page.css(".message .body > .text")]
    marks: list[str] = []
    lines = tidy_lines(line for t in texts for line in without_chat_marks(t, marks).split("\n"))
    names = LeftOut("names", [node.text() for node in page.css(".from_name")])
    return Extracted("a chat", lines, Account(texts, [names, LeftOut("links and mentions", marks)]))


def _html(source: Source) -> Extracted:
    from ngraft.text.html.markup import tag_text

    # A byte-order mark overrules the page's own label.
    data = source.text.encode("utf-8-sig") if source.encoding else source.data
    markup = decode_page(data, "text/html", source.language)
    lines = documents.extract(data, "text/html", source.language)
    if all(sign in markup for sign in TELEGRAM_SIGNS):
        return _telegram(markup)
    paragraphs = tag_text(markup, ["p"])
    outside = unaccounted(Account(paragraphs), lines)
    prose = [text for text in outside if len(text.split()) >= MIN_PROSE_WORDS]
    left_out = [
        LeftOut(
            "short paragraphs beside it",
            [text for text in outside if len(text.split()) < MIN_PROSE_WORDS],
        ),
        LeftOut("paragraphs that seem to lie outside the main text", prose, True),
    ]
    return Extracted("the main text of HTML", lines, Account(lines, left_out))


def _rtf(source: Source) -> Extracted:
    from striprtf.striprtf import rtf_to_text

    try:
        lines = tidy_lines(
            rtf_to_text(source.data.decode("latin-1")).replace("|", "\n").split("\n")
        )
    except (UnicodeError, LookupError) as error:
        raise Unreadable("damaged RTF") from error
    return Extracted("RTF", lines, Account(lines))


def document(source: Source) -> Extracted:
    if source.data.startswith(b"%PDF"):
        return documents.read_pdf(source.data, source.language)
    if source.data.startswith(RTF_START):
        return _rtf(source)
    return read_package(source.data) if documents.is_packaged(source.data) else _html(source)


def mail(source: Source) -> Extracted:
    # Each part may have an encoding of its own, so the bytes stay unless an editor saved them.
    is_saved = is_wide_or_marked(detect_encoding(source.data, []))
    data = source.text.encode() if is_saved else source.data

    def decode_part(part: bytes, label: str | None) -> str:
        if source.encoding and not is_saved:
            return decode(part, str(source.path), encoding=source.encoding)
        return decode_labelled(part, label, source.language)

    return read_mail(data.replace(b"\r\n", b"\n").replace(b"\r", b"\n"), decode_part)


def prose_reader(
    format_name: str, extract: Callable[[Source], Extracted], may_be_dialogue: bool = False
) -> Callable[[Source], TextFile]:
    def read(source: Source) -> TextFile:
        try:
            found = extract(source)
        except Unreadable as error:
            raise NgraftError(f"{source.path}: {error}. Save its text as plain UTF-8.") from error
        if may_be_dialogue and (dialogue := as_dialogue(found.lines)):
            left_out = [*found.account.left_out, *dialogue.account.left_out]
            return replace(dialogue, account=replace(found.account, left_out=left_out))
        return TextFile(format_name, found.kind, found.lines, found.account, running=True)

    return read
