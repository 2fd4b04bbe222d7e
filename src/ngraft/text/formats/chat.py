"""What people wrote in chats: the exports of WhatsApp, Discord, Zoom and IRC, and their marks."""

import re

from ngraft.text.formats.account import Account, Extracted, LeftOut, tidy_lines

DATE = r"\d{1,4}[./-] ?(?:\d{1,2}|[A-Za-z]{3})[./-] ?\d{1,4}"
CLOCK = r"\d{1,2}[:.]\d\d(?:[:.]\d\d)?(?:\s?[AaPp]\.?\s?[Mm]\.?)?"
DATED = rf"\[{DATE},? {CLOCK}\]|{DATE},? {CLOCK}(?: [-–])?"
MESSAGE = re.compile(
    rf"\u200e?(?P<head>(?:{DATED}) (?:<[^<>\s]+>|[^:\n]{{1,60}}:)(?=\s|$)"
    rf"|\[?{CLOCK}\]? <[ @+]?[^<>\s]+>|{CLOCK}\s+From .{{1,80}}?:(?=\s|$))\s*(?P<text>.*)"
)
# A notice of the app, or Discord's line with the writer's name.
NOTICE = re.compile(rf"\u200e?(?:(?:{DATED}) |\[?{CLOCK}\]? (?:-!-|\*+) ).*")
KNOWN_NOTICE = re.compile(
    r"\b(?:joined|left|quit|added|removed|created|changed|encrypted|pinned|missed)\b"
    r"|^\[[^\]]+\] \S+(?: \S+){0,2}$"
)
PLACEHOLDER = re.compile(
    r"<[^<>]+ [^<>]+>|\u200e.*|(?:This message was|You) deleted(?: this message)?\.?|^null$"
    r"|.* \(file attached\)|^(?:image|video|audio|sticker|GIF|document) omitted$|^\{\w+\}$"
)
LABELLED_LINK = re.compile(r"<(?:https?:|mailto:|#C)[^<>|\s]*\|([^<>]*)>")
CHAT_MARK = re.compile(
    r"```[^`]*```|<(?:[@#!][^<>\s]*|https?:[^<>\s]*|a?:\w+:\d+)>|https?://\S+|(?<![\w:])(?::[a-z+][\w+-]*:)+"
)
MIN_SHARE_OF_LINES = 0.25


def is_chat(lines: list[str]) -> bool:
    sample = lines[:2000]
    messages = sum(bool(MESSAGE.fullmatch(line)) for line in sample)
    headings = sum(line[0] == "[" and bool(NOTICE.fullmatch(line)) for line in sample)
    return max(messages, headings) >= max(min(2, len(sample)), MIN_SHARE_OF_LINES * len(sample))


def without_chat_marks(text: str, marks: list[str]) -> str:
    """Remove mentions, addresses, code and the names of emoji, and add them to `marks`."""
    marks += (link[0].partition("|")[0] for link in LABELLED_LINK.finditer(text))
    text = LABELLED_LINK.sub(r"\1", text)
    marks += CHAT_MARK.findall(text)
    return CHAT_MARK.sub(" ", text)


def read_chat(lines: list[str]) -> Extracted:
    said: list[str] = []
    heads: list[str] = []
    notices: list[str] = []
    unsure: list[str] = []
    marks: list[str] = []
    for line in lines:
        if message := MESSAGE.fullmatch(line):
            heads.append(message["head"])
            line = message["text"]
        elif NOTICE.fullmatch(line):
            (notices if KNOWN_NOTICE.search(line) else unsure).append(line)
            continue
        notices += PLACEHOLDER.findall(line[:300])
        said.append(without_chat_marks(PLACEHOLDER.sub("", line[:300]) + line[300:], marks))
    left_out = [
        LeftOut("times and names", heads),
        LeftOut("notices", notices),
        LeftOut("lines with a time and no writer", unsure, True),
        LeftOut("links and mentions", marks),
    ]
    return Extracted("a chat", tidy_lines(said), Account(lines, left_out))
