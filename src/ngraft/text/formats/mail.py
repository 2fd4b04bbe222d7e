"""What people wrote in mail: one message, or a mailbox of them."""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from email import message_from_bytes
from email.message import Message
from email.policy import default

from ngraft.text.encoding.decoding import tidied
from ngraft.text.formats.account import Account, Extracted, LeftOut, tidy_lines
from ngraft.text.formats.layout import unwrap

Decode = Callable[[bytes, str | None], str]  # from a part and its label
HEADERS = re.compile(r"\s*(?:From \S+ .*\n)?((?:[\w-]+:.*\n(?:[ \t]+.*\n)*){2,})")
SURE_HEADER = re.compile(r"(?im)^(?:message-id|mime-version|received|subject):")
MESSAGE_START = re.compile(rb"^From \S+(?: at \S+)? +\w{3} \w{3} .*\n", re.MULTILINE)
# A mail server may pad lines. Elsewhere, a final space can mark flowed text.
PADDING = re.compile(rb"(?im)^(|.*=|content-[\w-]+:.*\S)[ \t]+$")
EARLIER_MESSAGE = re.compile(r"^(?:-+ ?Original Message ?-+|From: .+\n(?:Sent|Date): .+)$", re.M)
FORWARDED = re.compile(r"(?im)^(?:-+ ?Forwarded message ?-+|Begin forwarded message:)$")
FORWARDED_SUBJECT = re.compile(r"(?i)\s*(?:\[[^\]]*\] *)?(?:fwd?|wg|tr|rv|enc|转发|転送) ?[:：]")
SIGNATURE = re.compile(r"^--$", re.MULTILINE)
MAX_SIGNATURE_LINES = 10
QUOTED = re.compile(
    r"^(?:>(?!From ).*|.{0,200}\d.{0,200}:(?=\s*\n>)|On .{10,200}\n.{0,100}wrote:"
    r"|Sent from my .{1,30}|-+ ?(?i:Forwarded|Original) [Mm]essage ?-+|Begin forwarded message:"
    r"|(?:From|To|Cc|Date|Sent|Subject): .*)$",
    re.MULTILINE,
)
PICTURE = re.compile(r"\[(?:cid|image):[^\[\]\n]*\]")
TEXT_TYPES = ("text/plain", "text/html")
HTML_ASIDES = ".gmail_signature, script, style, head"
HTML_QUOTES = "blockquote, .gmail_quote"
MAX_HTML_TO_PLAIN = 3  # with so many more words in the HTML, the plain part only points to it


def is_mail(text: str) -> bool:
    found = HEADERS.match(text[:20_000])
    return bool(
        found and re.search(r"(?im)^from:.*(?:@| at )", found[1]) and SURE_HEADER.search(found[1])
    )


def _unflowed(text: str, deletes_space: bool) -> str:
    """Join the lines of RFC 3676's flowed text: those that end in a space go on in the next."""
    lines: list[str] = []
    for line in text.split("\n"):
        previous = lines[-1] if lines else ""
        is_soft = previous.endswith(" ") and previous != "-- " and not previous.startswith(">")
        if is_soft and line != "-- " and not line.startswith(">"):
            lines[-1] = (previous[:-1] if deletes_space else previous) + line.removeprefix(" ")
        else:
            lines.append(line)
    return "\n".join(lines)


def _body(part: Message, decode: Decode) -> str:
    data = part.get_payload(decode=True)
    assert isinstance(data, bytes)
    text = tidied(decode(data, part.get_content_charset())).replace("\0", "")
    if str(part.get_param("format")).lower() == "flowed":
        return _unflowed(text, str(part.get_param("delsp")).lower() == "yes")
    return text


def _subject(message: Message) -> str:
    return str(default.header_factory("Subject", str(message.get("Subject", "")).replace("\n", "")))


def _from_html(markup: str, is_forwarded: bool, left_out: dict[str, list[str]]) -> str:
    from selectolax.lexbor import LexborHTMLParser

    page = LexborHTMLParser(" ".join(markup.split()))
    while node := page.css_first(HTML_ASIDES if is_forwarded else f"{HTML_ASIDES}, {HTML_QUOTES}"):
        left_out["quotations and signatures"] += tidy_lines([node.text()])
        node.decompose()
    for node in page.css("p, div, br, li, tr, h1, h2, h3"):
        node.insert_after("\n")
    return str(page.root.text()) if page.root else ""


@dataclass(frozen=True)
class _Bodies:
    """Finds the texts of one message."""

    decode: Decode
    is_forwarded: bool
    left_out: dict[str, list[str]]

    def _fullest(self, forms: list[Message]) -> list[str]:
        """Return the plain one of several forms of a text, unless another has far more."""
        best = (-1, list[str](), self)
        for form in forms:
            bodies = replace(self, left_out=defaultdict(list))
            texts = bodies.of(form)
            weight = MAX_HTML_TO_PLAIN if form.get_content_type() == "text/plain" else 1
            if (merit := weight * len(" ".join(texts).split())) > best[0]:
                best = merit, texts, bodies
        _, texts, bodies = best
        for what, left in bodies.left_out.items() if forms else ():
            self.left_out[what] += left
        return texts

    def of(self, part: Message) -> list[str]:
        if part.is_multipart():
            parts = [each for each in part.get_payload() if isinstance(each, Message)]
            if part.get_content_subtype() == "alternative":
                return self._fullest(parts)
            return [text for each in parts for text in self.of(each)]
        kind = part.get_content_type()
        if part.get_content_disposition() == "attachment" or kind not in TEXT_TYPES:
            self.left_out["attachments"].append(part.get_filename() or kind)
            return []
        text = _body(part, self.decode)
        return [_from_html(text, self.is_forwarded, self.left_out) if kind == "text/html" else text]


def _own_text(text: str, is_forwarded: bool) -> str:
    """Return the start of a text, up to its signature or the message that it answers."""
    if not (is_forwarded or FORWARDED.search(text)):
        text = EARLIER_MESSAGE.split(text, maxsplit=1)[0]
    for mark in list(SIGNATURE.finditer(text))[-1:]:
        if len(tidy_lines(QUOTED.sub("", text[mark.end() :]).split("\n"))) <= MAX_SIGNATURE_LINES:
            return text[: mark.start()]
    return text


def read_mail(data: bytes, decode: Decode) -> Extracted:
    """Read mail with LF line ends."""
    lines: list[str] = []
    offered: list[str] = []
    left_out = defaultdict[str, list[str]](list)
    for raw in filter(bytes.strip, MESSAGE_START.split(data)):
        message = message_from_bytes(PADDING.sub(rb"\1", raw.lstrip()))
        left_out["headers"] += message.keys()
        is_forwarded = bool(FORWARDED_SUBJECT.match(_subject(message)))
        for text in _Bodies(decode, is_forwarded, left_out).of(message):
            left_out["pictures"] += PICTURE.findall(text)
            text = "\n".join(map(str.rstrip, PICTURE.sub("", text).split("\n")))
            offered += text.split("\n")
            own = _own_text(text, is_forwarded)
            left_out["quotations and signatures"] += tidy_lines(
                [text[len(own) :], *QUOTED.findall(own)]
            )
            lines += unwrap(QUOTED.sub("", own).replace("\n>From ", "\nFrom "))
    left = [LeftOut(what, texts, what == "attachments") for what, texts in left_out.items()]
    return Extracted("mail", lines, Account(offered, left))
