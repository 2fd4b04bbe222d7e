"""The prose of reStructuredText, with Sphinx's roles and directives too."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from ngraft.text.formats.account import (
    MARKUP_SLACK,
    Account,
    Extracted,
    LeftOut,
    Unreadable,
    tidy_lines,
)

MAX_MARKS_PER_PARAGRAPH = 2000
DIRECTIVE = re.compile(r"^[ \t]*\.\. +(?:\|[^|\n]+\| +)?([\w:+.-]+)::.*", re.M)
OPTION = re.compile(r"^[ \t]+:[\w-]+:(?: .*)?$", re.M)
ROLE = re.compile(r":[\w:+.-]{1,40}:`~?([^`<]{1,300}?)(?: ?<[^`>]{1,300}>)?`")
TARGET_ROLE = re.compile(r":(?:doc|download|numref|eq|math|cite[\w:]*):`[^`<]{1,300}`")
ADDRESS = re.compile(r"<?\w+://\S+|^\.\. _.*", re.M)
LISTINGS = re.compile(
    r"code-block|sourcecode|toctree|literalinclude|doctest|test\w+|auto\w+|index|graphviz"
)
WITH_VERSION = ("deprecated", "versionadded", "versionchanged", "versionremoved")
WITH_PROSE_TITLE = ("seealso", "dropdown", "card", "centered")
UNSPOKEN = {
    **dict.fromkeys(("literal_block", "doctest_block", "math_block", "math"), "code listings"),
    **dict.fromkeys(("comment", "substitution_definition", "raw"), "comments"),
    **dict.fromkeys(("field_name", "label", "footnote_reference", "citation_reference"), "labels"),
    **dict.fromkeys(("docinfo", "image"), "labels"),
}


def _register_unknown_directives(text: str) -> None:
    """Have docutils read the content of Sphinx's directives, which it would drop."""
    from docutils import nodes
    from docutils.parsers.rst import Directive, directives
    from docutils.parsers.rst.languages import en
    from docutils.statemachine import StringList

    class Unknown(Directive):
        has_content = True
        optional_arguments = 1
        final_argument_whitespace = True

        def run(self) -> list[Any]:
            block = nodes.container()
            # docutils takes all up to a blank line for the argument.
            title, _, more = "".join(self.arguments).partition("\n")
            if self.name in WITH_PROSE_TITLE:
                block += nodes.paragraph(text=title)
            else:
                block += nodes.comment(text=title)
            if self.name in WITH_VERSION or self.name in WITH_PROSE_TITLE:
                self.state.nested_parse(StringList(more.split("\n")), self.content_offset, block)
            elif more:
                block += nodes.comment(text=more)
            if LISTINGS.fullmatch(self.name):
                block += nodes.literal_block(text="\n".join(self.content))
            else:
                self.state.nested_parse(self.content, self.content_offset, block)
            return [block]

    for name in set(map(str.lower, DIRECTIVE.findall(text))):
        if name not in en.directives or LISTINGS.fullmatch(name):
            directives.register_directive(name, Unknown)


def _texts(node: Any, left_out: dict[str, list[str]]) -> Iterator[str]:
    from docutils import nodes

    if isinstance(node, nodes.Text):
        yield node.astext().replace("\n", " ")
    elif what := UNSPOKEN.get(node.tagname):
        left_out[what].append(node.astext())
    elif node.tagname != "system_message" and node.get("refuri") != node.astext():
        for child in node.children:
            yield from _texts(child, left_out)
        yield "" if isinstance(node, nodes.Inline) else "\n"


def read_restructured(text: str) -> Extracted:
    from docutils.core import publish_doctree

    # docutils searches a paragraph to its end for each mark that is not closed.
    marks = (block.count("`") + block.count("*") for block in re.split(r"\n\s*\n", text))
    if max(marks) > MAX_MARKS_PER_PARAGRAPH:
        raise Unreadable(f"a paragraph has over {MAX_MARKS_PER_PARAGRAPH:,} marks of emphasis")
    left_out = defaultdict[str, list[str]](list, labels=TARGET_ROLE.findall(text))
    text = ROLE.sub(r"``\1``", TARGET_ROLE.sub(r"\\ ", text))
    _register_unknown_directives(text)
    settings = {
        "_disable_config": True,
        "file_insertion_enabled": False,
        "raw_enabled": False,
        "report_level": 5,
        "halt_level": 5,
        "syntax_highlight": "none",
        "line_length_limit": 100_000,
    }
    try:
        whole = "".join(_texts(publish_doctree(text, settings_overrides=settings), left_out))
    except RecursionError:
        raise Unreadable("nested too deeply") from None
    offered = ADDRESS.sub("", OPTION.sub("", DIRECTIVE.sub("", text))).split("\n")
    account = Account(offered, [LeftOut(*each) for each in left_out.items()], MARKUP_SLACK)
    return Extracted("reStructuredText", tidy_lines(whole.split("\n")), account)
