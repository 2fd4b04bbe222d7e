"""The text of Markdown and of notebooks, without marks, link targets and code listings."""

import html
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from ngraft.text.formats.account import (
    MARKUP_SLACK,
    Account,
    Extracted,
    LeftOut,
    Unreadable,
    tidy_lines,
)
from ngraft.text.formats.markdown_boxes import (
    FENCED_FRONT_MATTER,
    FRONT_MATTER,
    PROSE_FENCE,
    unboxed,
)

if TYPE_CHECKING:
    from markdown_it.token import Token

MARKS = re.compile(r"^(?:#{1,6} \S|```)|\]\(\S+\)|\*\*\w[^*\n]*\*\*", re.MULTILINE)
HTML_ASIDE = re.compile(r"<!--.*?(?:-->|\Z)|<(script|style)\b.*?(?:</\1>|\Z)", re.DOTALL)
TAG = re.compile(r"<[^<>]*>")
TARGET = re.compile(r"\]\([^()\n]{0,500}\)|^ {0,3}\[[^\]\n]+\]: \S+.*|&\w+;", re.MULTILINE)
FORMULA = re.compile(
    r"\$\$[^$]+\$\$|\$[^\s$][^$\n]{0,200}(?<=\S)\$(?!\d)"
    r"|\\begin\{([\w*]+)\}(?s:(?!\\begin\{\1\}).)*?\\end\{\1\}"
)
# What site generators add: footnotes, ids, shortcodes, imports, and the labels of notes.
EXTENSION = re.compile(
    r"\[\^[^\]\s]{1,40}\]:?|\{#[\w-]+\}|\{\{[<%][^{}\n]*[>%]\}\}|\{%[^{}\n]*%\}"
    r"|\[![A-Za-z]+\][+-]?(?![(\[])|^import .* from [\"'].*",
    re.MULTILINE,
)
MAX_NESTED_FENCES = 5
UNCLOSED = {"<!--": "-->", "<?": "?>", "<![CDATA[": "]]>"}


def looks_like_markdown(text: str) -> bool:
    return bool(FENCED_FRONT_MATTER.match(text)) or len(MARKS.findall(text[:20_000])) >= 3


def _without_unclosed(text: str) -> str:
    """Drop openings that nothing closes. Each would have the parser search to the text's end."""
    for opening, closing in UNCLOSED.items():
        closed, mark, rest = text.rpartition(closing)
        text = closed + mark + rest.replace(opening, " ")
    return text


def _blocks(text: str, marks: list[str], depth: int = 0) -> Iterator["Token"]:
    """Yield the parser's blocks, with those inside boxes."""
    from markdown_it import MarkdownIt

    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    text = "\n".join(unboxed(text, marks))
    marks += EXTENSION.findall(text)
    for block in parser.parse(_without_unclosed(EXTENSION.sub("", text))):
        if depth < MAX_NESTED_FENCES and (box := PROSE_FENCE.fullmatch(block.info.strip())):
            marks.append(block.info)
            yield from _blocks(f"::: box {box['title'] or ''}\n{block.content}", marks, depth + 1)
        else:
            yield block


def read_markdown(text: str) -> Extracted:
    paragraphs = []
    listings = []
    marks: list[str] = []
    front = FRONT_MATTER.match(text)
    asides = [front[0]] if front else []
    for block in _blocks(text[front.end() :] if front else text, marks):
        if block.type in ("fence", "code_block"):
            listings.append(block.content)
            marks.append(block.info)
        elif block.type == "html_block":
            asides += (found[0] for found in HTML_ASIDE.finditer(block.content))
            paragraphs.append(html.unescape(TAG.sub(" ", HTML_ASIDE.sub(" ", block.content))))
        elif block.type == "inline":
            pieces = []
            for token in block.children or []:
                if token.type in ("text", "code_inline"):
                    pieces.append(token.content)
                elif token.type.endswith("break"):
                    pieces.append(" ")
                elif token.type == "image" or token.content.startswith("<!--"):
                    asides.append(token.content)
            paragraphs.append(re.sub(r"^\[[ xX]\] ", "", "".join(pieces)))
    left_out = [LeftOut("code listings", listings), LeftOut("comments and images", asides)]
    offered = TAG.sub(" ", TARGET.sub(" ", text)).split("\n")
    account = Account(offered, left_out, MARKUP_SLACK, beside=marks)
    return Extracted("Markdown", tidy_lines(paragraphs), account)


def read_notebook(text: str) -> Extracted:
    import nbformat

    try:
        cells = nbformat.convert(nbformat.reader.reads(text), 4).cells
        prose = [cell.source for cell in cells if cell.cell_type == "markdown"]
        code = [cell.source for cell in cells if cell.cell_type != "markdown"]
        whole = "\n\n".join(prose)
    except (
        ValueError,
        TypeError,
        AttributeError,
        RecursionError,
        nbformat.ValidationError,
    ) as error:
        raise Unreadable("damaged notebook") from error
    read = read_markdown(FORMULA.sub(" ", whole))
    formulas = [found[0] for found in FORMULA.finditer(whole)]
    more = [LeftOut("code cells", code), LeftOut("formulas", formulas)]
    account = replace(read.account, left_out=[*more, *read.account.left_out])
    return Extracted("a notebook", read.lines, account)
