"""What people wrote in mail: one message, or a mailbox of them."""

import re
from collections import defaultdict
from collections.abc import Callable
from email import message_from_bytes
from email.message import Message

from ngraft.text.formats.account import Account, Extracted, LeftOut, tidy_lines
from ngraft.text.formats.layout import unwrap

HEADERS = re.compile(r"\s*(?:From \S+ .*\n)?((?:[\w-]+:.*\n(?:[ \t]+.*\n)*){2,})")
SURE_HEADER = re.compile(r"(?im)^(?:message-id|mime-version|received|subject):")
MESSAGE_START = re.compile(rb"^From \S+ +\w{3} \w{3} .*\n", re.MULTILINE)
SOFT_BREAK = re.compile(rb"=[ \t]+\n")  # of quoted-printable text, which a mail server may pad
# What follows one of these lines is an earlier message, or a signature.
END_OF_OWN_TEXT = re.compile(
    r"^(?:-- ?|-+ ?Original Message ?-+|_{10,}|From: .+\n(?:Sent|Date): .+)$", re.MULTILINE
)
QUOTED = re.compile(
    r"^(?:>(?!From ).*|.{0,200}\d.{0,200}:(?=\s*\n>)|On .{10,200}\n.{0,100}wrote:"
    r"|Sent from my .{1,30}|-+ Forwarded message -+|(?:From|To|Cc|Date|Subject): .*)$",
    re.MULTILINE,
)
HTML_QUOTE = "blockquote, .gmail_quote, .gmail_signature, script, style, head"


def is_mail(text: str) -> bool:
    found = HEADERS.match(text[:20_000])
    return bool(found and re.search(r"(?im)^from:.*@", found[1]) and SURE_HEADER.search(found[1]))


def _body(part: Message, decode: Callable[[bytes], str]) -> str:
    """Decode a part. Its label is believed last, since an editor may have saved it otherwise."""
    data = part.get_payload(decode=True)
    assert isinstance(data, bytes)
    charset = part.get_content_charset() or "utf-8"
    for encoding in [charset] if charset.startswith(("iso-2022", "utf-16")) else ["utf-8", charset]:
        try:
            return data.decode(encoding).replace("\r\n", "\n")
        except (UnicodeError, LookupError):
            continue
    return decode(data)


def _from_html(markup: str, left_out: dict[str, list[str]]) -> str:
    from selectolax.lexbor import LexborHTMLParser

    page = LexborHTMLParser(" ".join(markup.split()))
    while node := page.css_first(HTML_QUOTE):
        left_out["quotations and signatures"] += tidy_lines([node.text()])
        node.decompose()
    for node in page.css("p, div, br, li, tr, h1, h2, h3"):
        node.insert_after("\n")
    return str(page.root.text()) if page.root else ""


def _texts(
    part: Message, decode: Callable[[bytes], str], left_out: dict[str, list[str]]
) -> list[str]:
    if part.is_multipart():
        parts = [each for each in part.get_payload() if isinstance(each, Message)]
        if part.get_content_subtype() == "alternative":
            parts = sorted(parts, key=lambda each: each.get_content_type() != "text/plain")[:1]
        return [text for each in parts for text in _texts(each, decode, left_out)]
    kind = part.get_content_type()
    if part.get_content_disposition() == "attachment" or kind not in ("text/plain", "text/html"):
        left_out["attachments"].append(part.get_filename() or kind)
        return []
    text = _body(part, decode)
    return [_from_html(text, left_out) if kind == "text/html" else text]


def read_mail(data: bytes, decode: Callable[[bytes], str]) -> Extracted:
    """Read mail with LF line ends. `decode` guesses the encoding of a part with a wrong label."""
    lines: list[str] = []
    offered: list[str] = []
    left_out = defaultdict[str, list[str]](list)
    for raw in filter(bytes.strip, MESSAGE_START.split(data)):
        message = message_from_bytes(SOFT_BREAK.sub(b"=\n", raw.lstrip()))
        left_out["headers"] += message.keys()
        for text in _texts(message, decode, left_out):
            offered += text.split("\n")
            own = END_OF_OWN_TEXT.split(text, maxsplit=1)[0]
            left_out["quotations and signatures"] += tidy_lines(
                [text[len(own) :], *QUOTED.findall(own)]
            )
            lines += unwrap(QUOTED.sub("", own).replace("\n>From ", "\nFrom "))
    left = [LeftOut(what, texts, what == "attachments") for what, texts in left_out.items()]
    return Extracted("mail", lines, Account(offered, left))
