"""What people wrote in chats that were exported or pasted as text, and the marks of chats."""

import re

from ngraft.text.formats.account import Account, Extracted, LeftOut, tidy_lines

DATE = r"\d{1,4}[./-] ?(?:\d{1,2}|[A-Za-z]{3})[./-] ?\d{1,4}"
CLOCK = r"\d{1,2}[:.]\d\d(?:[:.]\d\d)?(?:\s?[AaPp]\.?\s?[Mm]\.?)?"
DATED = rf"\[{DATE},? {CLOCK}\]|{DATE},? {CLOCK}(?: [-–])?"
MESSAGE = re.compile(
    rf"\u200e?(?P<head>(?:{DATED}) (?:<[^<>\s]+>|[^:\n]{{1,60}}:)(?=\s|$)"
    rf"|\[?{CLOCK}\]? <[ @+]?[^<>\s]+>|{CLOCK}\s+From .{{1,80}}?:(?=\s|$))\s*(?P<text>.*)"
)
LINE_MESSAGE = re.compile(rf"(?P<head>{CLOCK}\t[^\t]{{1,40}})\t(?P<text>.*)")
LINE_BANNER = "[LINE] "
WRITER = r"[^\s:]{1,32}(?: [^\s:]{1,32}){0,3}(?<![.?!])"
DAY = rf"{DATE}|\d{{1,2}}/\d{{1,2}}|Today at|Yesterday(?: at)?"
# The line above a message, with its writer and time.
HEADING = re.compile(
    rf"\[(?:(?:{DAY}),? {CLOCK}|{CLOCK}(?<=[Mm]))\] {WRITER}"
    rf"|{WRITER}(?:, \[(?:{DAY}),? {CLOCK}\]:?| — (?:(?:{DAY}),? )?{CLOCK})"
)
NOTICE = re.compile(rf"\u200e?(?:(?:{DATED}) |\[?{CLOCK}\]? (?:-!-|\*+) ).*")
KNOWN_NOTICE = re.compile(
    r"\b(?:joined|left|quit|added|removed|created|changed|encrypted|pinned|missed)\b"
)
# An export's banner, a day's heading, a reaction.
FURNITURE = re.compile(
    rf"={{9,}}|Exported \d+ message.*|\[LINE\] .*|Saved on: .*|(?:\w+, )?{DATE}(?: ?\(?\w+\)?)?"
    r"|(?:like|heart|laugh|surprised) \d+|\W+\(\d+\)"
)
BANNER = re.compile(r"(?:Guild|Channel|Topic|After|Before): .*")
BANNER_LINES = 7
PLACEHOLDER = re.compile(
    r"<[^<>]+ [^<>]+>|\u200e.*|(?:This message was|You) deleted(?: this message)?\.?|^null$"
    r"|^(?:Reacted to \".*\" with .*|Replying to \".*\"|Removed a .* reaction from \".*\")$"
    r"|.* \(file attached\)|^(?:image|video|audio|sticker|GIF|document) omitted$|^\{\w+\}$"
)
LABELLED_LINK = re.compile(r"<(?:https?:|mailto:|#C)[^<>|\s]*\|([^<>]*)>")
CHAT_MARK = re.compile(
    r"```[^`]*```|<(?:[@#!][^<>\s]*|https?:[^<>\s]*|a?:\w+:\d+)>|https?://\S+"
    r"|(?<![\w:])(?::[a-z+][\w+-]*:)+|(?<!\S)@\w+(?:\.\w+)*"
)
MIN_SHARE_OF_LINES = 0.25
MAX_LINES_PER_MESSAGE = 40  # on average, in a file that starts with one


def _is_heading(lines: list[str], number: int) -> bool:
    """Whether a line only names a writer. If a time follows at once, it has a message instead."""
    following = "".join(lines[number + 1 : number + 2])
    return bool(HEADING.fullmatch(lines[number])) and not re.match(r"\[\d|$", following)


def is_chat(lines: list[str]) -> bool:
    if lines[0].startswith(LINE_BANNER):
        return True
    sample = lines[:2000]
    starts = [bool(MESSAGE.fullmatch(t)) or _is_heading(lines, n) for n, t in enumerate(sample)]
    starts_with_one = any(starts[:BANNER_LINES]) and sum(starts) > 1
    share = 1 / MAX_LINES_PER_MESSAGE if starts_with_one else MIN_SHARE_OF_LINES
    return sum(starts) >= max(min(2, len(sample)), share * len(sample))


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
    pattern = LINE_MESSAGE if "".join(lines[:1]).startswith(LINE_BANNER) else MESSAGE
    for number, line in enumerate(lines):
        if message := pattern.fullmatch(line):
            heads.append(message["head"])
            line = message["text"]
        elif _is_heading(lines, number):
            heads.append(line)
            continue
        elif FURNITURE.fullmatch(line) or (number < BANNER_LINES and BANNER.fullmatch(line)):
            notices.append(line)
            continue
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
