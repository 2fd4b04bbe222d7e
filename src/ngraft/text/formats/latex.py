"""The prose of a LaTeX file."""

import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise
from typing import Any

from ngraft.text.formats.account import (
    MARKUP_SLACK,
    Account,
    Extracted,
    LeftOut,
    Unreadable,
    tidy_lines,
)
from ngraft.text.formats.latex_source import EDGE, paragraphs_of, without_asides

START = re.compile(
    r"^\s*\\(?:documentclass|begin\{document\}|(?:sub)*section\*?\{|chapter\{)", re.M
)
COMMAND = re.compile(r"\\[A-Za-z]+")
HEADINGS = re.compile(
    r"(?:sub)*(?:section|paragraph)|chapter|part|title|frametitle|caption|item|par"
)
# With the arguments that they take, in pylatexenc's notation.
UNSPOKEN_COMMANDS = {
    **dict.fromkeys(
        (
            "label", "index", "url", "input", "selectlanguage", "hypersetup", "addbibresource",
            "includegraphics", "include", "bibliography", "bibliographystyle", "usepackage",
            "documentclass", "author", "date", "todo",
            "vspace", "hspace", "pagestyle", "thispagestyle", "color",
        ),
        "*[[{",
    ),
    **dict.fromkeys(("newcommand", "renewcommand", "providecommand"), "*{[[{"),
    **dict.fromkeys(("setlength", "setcounter"), "{{"),
}  # fmt: skip
# Packages define many more, such as \citeauthor, \nameref and \crefrange.
REFERENCE = re.compile(
    r"\\([A-Za-z]*[cC]ite[a-z]*|(?!hyperref|href)[A-Za-z]*ref(?:range)?)(?![A-Za-z])"
)
LAST_ARGUMENT = {
    **dict.fromkeys(
        (
            "textcolor", "colorbox", "foreignlanguage", "textlang", "hyperlink", "hypertarget",
            "texorpdfstring", "scalebox", "rotatebox", "foreignquote",
        ),
        "[{{",
    ),
    **dict.fromkeys(("multicolumn", "resizebox", "fcolorbox"), "*{{{"),
    **dict.fromkeys(("caption", "footnote", "hyperref"), "*[{"),
    "multirow": "[{[{[{",
    "parbox": "[[[{{",
    "raisebox": "{[[{",
}  # fmt: skip
QUANTITIES = {
    **dict.fromkeys(("si", "unit", "num", "numlist"), "[{"),
    **dict.fromkeys(("SI", "qty", "numrange", "SIlist", "qtylist"), "[{{"),
    **dict.fromkeys(("SIrange", "qtyrange"), "[{{{"),
}
NUMBER = re.compile(r"\$(\d[\d.,]*(?:\\%)?)\$")
# A command without arguments, such as a product's name.
DEFINITION = re.compile(
    r"\\(?:(?:re)?newcommand\*?\{?|def)\\([A-Za-z]+)\}?(\{(?:[^{}\n#]|\{[^{}\n#]*\}){0,200}\})"
)
MAX_DEFINED_LETTERS = 200
UNCLOSED = "texts after a bracket that is not closed"


class _Prose:
    """Walks pylatexenc's nodes, and keeps what it leaves out."""

    def __init__(self, references: Iterable[str]) -> None:
        from pylatexenc.latex2text import LatexNodes2Text
        from pylatexenc.latexwalker import get_default_latex_context_db
        from pylatexenc.macrospec import MacroSpec

        self._converter = LatexNodes2Text()
        self._context = get_default_latex_context_db()
        self._unspoken = UNSPOKEN_COMMANDS | {
            name: "*{{" if name.endswith("range") else "*[[{" for name in references
        }
        commands = (self._unspoken | LAST_ARGUMENT | QUANTITIES).items()
        self._context.add_context_category("ours", [MacroSpec(*c) for c in commands], prepend=True)
        self.defined: dict[str, str] = {}
        self.left_out = defaultdict[str, list[str]](list)
        self.footnotes: list[str] = []

    def _without(self, what: str, node: Any, is_closed: bool) -> str:
        self.left_out[what if is_closed else UNCLOSED].append(node.latex_verbatim())
        return ""

    def _command(self, node: Any) -> str:
        name = node.macroname
        source = node.latex_verbatim()
        arguments = [each for each in getattr(node.nodeargd, "argnlist", None) or [] if each]
        if name in self._unspoken:
            is_closed = source.count("{") <= source.count("}")
            return self._without("references and settings", node, is_closed)
        if name in self.defined and not arguments:
            return self.defined[name] + str(node.macro_post_space)
        if name in QUANTITIES:  # \bar and \meter are their own words
            groups = (each.latex_verbatim() for each in arguments)
            parts = [re.sub(r"[\\{}]", " ", g).strip() for g in groups if g[0] != "["]
            if name.endswith("range"):
                parts[:2] = ["–".join(parts[:2])]
            return " ".join(parts).replace(";", ", ")
        if name == "footnote":
            self.footnotes.append(self._joined(arguments[-1:]))
            return ""
        if HEADINGS.fullmatch(name):
            return f"\n\n{self._joined(arguments[-1:])}\n\n"
        if name in LAST_ARGUMENT or (arguments and len(name) > 1 and name.isalpha()):
            return self._joined(arguments[-1:])
        sign = self._converter.node_to_text(node)  # an accent, a letter or a symbol
        return " " if name == "\\" else sign + node.macro_post_space * name.endswith("TeX")

    def _node(self, node: Any) -> str:
        from pylatexenc import latexwalker as nodes

        if isinstance(node, nodes.LatexCharsNode):
            return str(node.chars)
        if isinstance(node, nodes.LatexMathNode):
            source = node.latex_verbatim()
            if number := NUMBER.fullmatch(source):
                return number[1].replace("\\", "")
            return self._without("formulas and listings", node, source.endswith(node.delimiters[1]))
        if isinstance(node, nodes.LatexMacroNode):
            return self._command(node)
        if isinstance(node, nodes.LatexGroupNode | nodes.LatexEnvironmentNode):
            return self._joined(node.nodelist)
        is_next_cell = getattr(node, "specials_chars", None) == "&"
        return "\n\n" if is_next_cell else str(self._converter.node_to_text(node))

    def _joined(self, nodes: list[Any]) -> str:
        from pylatexenc.latexwalker import LatexGroupNode, LatexMacroNode

        texts = []
        follows_command = False
        for previous, node in pairwise([None, *nodes]):
            is_group = isinstance(node, LatexGroupNode)
            # The arguments of an unknown command come as groups, which are not one word.
            if follows_command and is_group and isinstance(previous, LatexGroupNode):
                texts.append(" ")
            texts.append(self._node(node))
            follows_command = isinstance(node, LatexMacroNode) or (follows_command and is_group)
        return "".join(texts)

    def of(self, source: str) -> str:
        from pylatexenc.latexwalker import LatexWalker

        walker = LatexWalker(source, self._context, tolerant_parsing=True)
        return self._joined(walker.get_latex_nodes()[0])


def read_latex(text: str) -> Extracted:
    own = {name for name, _ in DEFINITION.findall(text)}
    prose = _Prose(set(REFERENCE.findall(text)) - own)
    source = without_asides(text, prose.left_out)
    preamble, _, body = source.rpartition("\\begin{document}")
    body, _, appended = body.partition("\\end{document}")
    try:
        for name, definition in DEFINITION.findall(source):
            prose.defined[name] = prose.of(definition)[:MAX_DEFINED_LETTERS]
        paragraphs = [prose.of(each) for each in paragraphs_of(DEFINITION.sub("", body))]
    except RecursionError:
        raise Unreadable("nested too deeply") from None
    lines = tidy_lines(re.split(r"\n\s*\n", "\n\n".join([*paragraphs, *prose.footnotes])))
    left_out = [LeftOut(what, texts, what == UNCLOSED) for what, texts in prose.left_out.items()]
    outside = tidy_lines(f"{preamble}\n{appended}".split("\n"))
    left_out.append(LeftOut("lines outside the document", outside))
    offered = COMMAND.sub(" ", EDGE.sub(" ", text)).split("\n")
    beside = [found[0] for found in DEFINITION.finditer(body)]
    return Extracted("LaTeX", lines, Account(offered, left_out, MARKUP_SLACK, beside=beside))
