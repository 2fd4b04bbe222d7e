"""The text of Markdown, without its marks, link targets and code listings."""

import html
import re

FRONT_MATTER = re.compile(r"\A---\n.*?\n---\n", re.DOTALL)
MARKS = re.compile(r"^(?:#{1,6} \S|```)|\]\(\S+\)|\*\*\w[^*\n]*\*\*", re.MULTILINE)
HTML_MARKUP = re.compile(r"<!--.*?-->|<(script|style)\b.*?</\1>|<[^<>]*>", re.DOTALL)


def looks_like_markdown(text: str) -> bool:
    return len(MARKS.findall(text[:20_000])) >= 3


def markdown_paragraphs(text: str) -> tuple[list[str], int]:
    """The paragraphs, and the number of code listings left out."""
    from markdown_it import MarkdownIt

    parser = MarkdownIt("commonmark").enable(["table", "strikethrough"])
    paragraphs = []
    listings = 0
    for block in parser.parse(FRONT_MATTER.sub("", text)):
        if block.type in ("fence", "code_block"):
            listings += 1
        elif block.type == "html_block":
            paragraphs.append(html.unescape(HTML_MARKUP.sub(" ", block.content)))
        elif block.type == "inline":
            pieces = []
            for token in block.children or []:
                if token.type in ("text", "code_inline"):
                    pieces.append(token.content)
                elif token.type.endswith("break"):
                    pieces.append(" ")
            paragraphs.append(re.sub(r"^\[[ xX]\] ", "", "".join(pieces)))
    return [line for paragraph in paragraphs if (line := " ".join(paragraph.split()))], listings
