"""What site generators add to Markdown: front matter, and boxes such as notes and tabs."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ngraft.text.normalize.sentences import is_code

FENCED_FRONT_MATTER = re.compile(
    r"\A\s*(?P<fence>---|\+\+\+|;;;)(?:yaml|toml|json)? *\n(?:(?:#.*| *)\n)*+"
    r" *(?:[\"']?[\w.-]+[\"']? *[:=]|[\[{])(?s:.*?)\n(?:(?P=fence)|\.\.\.) *(?:\n|\Z)"
)
FRONT_MATTER = re.compile(
    FENCED_FRONT_MATTER.pattern
    + r'|\A\s*\{\s*"[\w-]+" *:(?s:.*?)\n\} *\n'  # Hugo's JSON
    + r"|\A(?:% .*\n){1,3}\n"  # Pandoc's title block
    + r"|\A(?i:title): .*\n(?:[\w -]{1,30}:.*\n| {4}.*\n)++"  # MkDocs, Pelican and MultiMarkdown
)
# Boxes whose body is the lines indented below them, as in MkDocs; definitions and footnotes too.
INDENTED_BOX = re.compile(
    r'(?:!!!|\?\?\?\+?) ?[\w-]+(?:[\w -]* "(?P<title>.*)"| (?:inline(?: end)?|(?P<rest>.*)))?'
    r'|===[+!]* "(?P<tab>.*)"|(?::|\[\^[^\]\s]+\]:) +(?P<first>.*)'
)
FENCED_BOX = re.compile(
    r"(?::{3,}|/{3,}(?= |$)) ?(?:\{[^{}]*\}|[\w.-]+(?:\{[^{}]*\})?)? ?\|? ?\[?(?P<title>.*?)\]?"
    r"(?:\{[^{}]*\}| ?:{3,})?"
)
TAG_BOX = re.compile(r"<(?!pre\b|code\b)[a-zA-Z][^<>]*>(?:.*</summary>)?|\{[{%].*[%}]\}")
OPTION = re.compile(r":[\w-]+:(?: .*)?|(?:type|open|attrs|title|collapse): .*")
# Boxes in the form of a listing, as in MyST, Obsidian and mdBook.
PROSE_FENCE = re.compile(
    r"(?:\{(?:note|tip|hint|warning|caution|danger|error|important|attention|seealso|admonition"
    r"|dropdown|tab|tab-set|tab-item|grid|grid-item|grid-item-card|card|margin|sidebar|topic"
    r"|epigraph)\}(?P<title>.*)|ad-\w+|admonish\b.*)"
)
INDENT = 4


@dataclass
class _Box:
    indent: int  # of the line that opens it
    may_hold_listing: bool  # its body need not be indented, so an indented one may be code
    shift: int | None = None  # by how much its body is indented


def _shift(box: _Box, indent: int, first_line: str) -> int:
    is_frame = first_line.startswith(("<", "```", ":::", "///", "===", "!!!", "???", "{"))
    is_listing = not is_frame and (first_line[0].islower() or is_code(first_line))
    if box.may_hold_listing and is_listing and indent - box.indent >= INDENT:
        return 0
    return min(indent - box.indent, INDENT)


def unboxed(text: str, marks: list[str]) -> Iterator[str]:
    """Yield the lines without the boxes' frames, which go to `marks`.

    A box's body loses its indentation, or the parser would take it for code.
    """
    boxes: list[_Box] = []
    follows_frame = False
    for line in text.expandtabs(INDENT).split("\n"):
        content = line.strip()
        if not content or (follows_frame and OPTION.fullmatch(content)):
            marks.append(content)
            follows_frame = bool(content)
            yield ""
            continue
        indent = len(line) - len(line.lstrip())
        while boxes and indent <= boxes[-1].indent:
            boxes.pop()
        if boxes and boxes[-1].shift is None:
            boxes[-1].shift = _shift(boxes[-1], indent, content)
        margin = " " * (indent - sum(box.shift or 0 for box in boxes))
        frame = INDENTED_BOX.fullmatch(content) or FENCED_BOX.fullmatch(content[:500])
        follows_frame = bool(frame)
        if frame:
            boxes.append(_Box(indent, frame.re is FENCED_BOX))
            title = "".join(filter(None, frame.groups()))
            marks.append(content.replace(title, "", 1))
            # Only the first line of a definition or a footnote runs on.
            yield f"\n{margin}{title}" + ("" if frame.lastgroup == "first" else "\n")
        elif TAG_BOX.fullmatch(content):
            boxes.append(_Box(indent, True))
            # What follows one of MDX's components is Markdown, even with no empty line.
            yield margin + content + ("\n" if content[1].isupper() else "")
        else:
            yield margin + content
