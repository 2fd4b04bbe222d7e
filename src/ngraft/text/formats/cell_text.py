"""The speech in a table's column, without the markup that web forms and chats leave in it."""

import html
import re
from contextlib import suppress

from ngraft.text.encoding.decoding import COLOUR_CODE
from ngraft.text.formats.account import LeftOut
from ngraft.text.formats.chat import without_chat_marks
from ngraft.text.formats.tables import Table, find_column

ENTITY = re.compile(r"&#?\w+;")
# By name, since <unk> and <laugh> are a transcript's own tags. <at> is a mention in Teams.
BLOCK_TAG = re.compile(
    r"<at\b[^<>]*>[^<>]*</at>|</?(?:p|div|br|hr|li|ul|ol|h\d|table|tbody|tr|td|th|blockquote|pre"
    r"|img|attachment|emoji)(?:\s[^<>]*)?/?>",
    re.IGNORECASE,
)
INLINE_TAG = re.compile(r"(?i)</?(?:a|b|i|u|em|strong|span|font|code)(?:\s+[\w-]+=[^<>]*)?>")
CHAT_COLUMNS = (
    "ts", "from id", "sender name", "author id", "authorid", "timestamp", "messagetype",
)  # fmt: skip
# Slack's subtypes, and Discord's types.
CHAT_NOTICE = re.compile(
    r"(?:channel|group)_\w+|bot_add|pinned_item|tombstone"
    r"|GuildMemberJoin|Recipient(?:Add|Remove)|Channel[A-Z]\w+|ThreadCreated"
)
UTF8_AS_LATIN = re.compile(r"[\xc2-\xf4][\x80-\xbf]+")  # as Facebook's exports have it


def is_chat(table: Table) -> bool:
    return find_column(table.header, CHAT_COLUMNS) is not None


def _mended(found: re.Match[str]) -> str:
    with suppress(UnicodeError):
        return found[0].encode("latin-1").decode()
    return found[0]


def _without_chat(table: Table, cells: list[str], marks: list[str]) -> list[str]:
    kinds = table.named(["subtype", "type"]) or [""] * len(cells)
    texts = []
    for cell, kind in zip(cells, kinds, strict=True):
        if CHAT_NOTICE.fullmatch(kind):
            marks.append(cell)
            texts.append("")
        else:
            texts.append(without_chat_marks(UTF8_AS_LATIN.sub(_mended, cell), marks))
    return texts


def spoken_cells(table: Table, column: int) -> tuple[list[str], list[LeftOut]]:
    cells = table.cells(column)
    tags = [tag for cell in cells for tag in (*BLOCK_TAG.findall(cell), *INLINE_TAG.findall(cell))]
    if tags:
        cells = [INLINE_TAG.sub("", BLOCK_TAG.sub(" ", cell)).strip() for cell in cells]
    marks: list[str] = []
    if is_chat(table):
        cells = _without_chat(table, cells, marks)
    texts = [COLOUR_CODE.sub("", ENTITY.sub(lambda m: html.unescape(m[0]), c)) for c in cells]
    return texts, [LeftOut("HTML tags", tags), LeftOut("links, mentions and notices", marks)]
