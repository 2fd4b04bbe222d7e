"""The prose of a LaTeX file."""

import re
from collections import defaultdict
from typing import Any

from ngraft.text.formats.account import (
    MARKUP_SLACK,
    Account,
    Extracted,
    LeftOut,
    Unreadable,
    tidy_lines,
)

START = re.compile(
    r"^\s*\\(?:documentclass|begin\{document\}|(?:sub)*section\*?\{|chapter\{)", re.M
)
COMMAND = re.compile(r"\\(?:begin|end)\{\w+\*?\}|\\[A-Za-z]+")
HEADINGS = re.compile(
    r"(?:sub)*(?:section|paragraph)|chapter|part|title|frametitle|caption|item|par"
)
# With the arguments that they take, in pylatexenc's notation.
UNSPOKEN_COMMANDS = {
    **dict.fromkeys(
        (
            "cite", "citep", "citet", "parencite", "textcite", "autocite", "footcite", "ref",
            "eqref", "cref", "Cref", "autoref", "pageref", "label", "index", "url", "input",
            "includegraphics", "include", "bibliography", "bibliographystyle", "usepackage",
            "documentclass", "author", "date",
            "vspace", "hspace", "pagestyle", "thispagestyle", "color",
        ),
        "*[[{",
    ),
    **dict.fromkeys(("newcommand", "renewcommand", "providecommand"), "*{[[{"),
    **dict.fromkeys(("setlength", "setcounter"), "{{"),
}  # fmt: skip
LAST_ARGUMENT = {
    "href": "{{",
    "textcolor": "{{",
    "multicolumn": "{{{",
    "caption": "*[{",
    "footnote": "[{",
}
UNSPOKEN_ENVIRONMENTS = re.compile(
    r"(?:equation|align|eqnarray|gather|multline|displaymath|math|verbatim|lstlisting|minted"
    r"|tikzpicture|thebibliography|comment)\*?"
)


class _Prose:
    """Walks pylatexenc's nodes, and keeps what it leaves out."""

    def __init__(self) -> None:
        from pylatexenc.latex2text import LatexNodes2Text

        self._converter = LatexNodes2Text()
        self.left_out = defaultdict[str, list[str]](list)
        self.footnotes: list[str] = []

    def _without(self, what: str, node: Any) -> str:
        self.left_out[what].append(node.latex_verbatim())
        return ""

    def _command(self, node: Any) -> str:
        name = node.macroname
        arguments = [each for each in getattr(node.nodeargd, "argnlist", None) or [] if each]
        if name in UNSPOKEN_COMMANDS:
            return self._without("references and settings", node)
        if name == "footnote":
            self.footnotes.append(self.of(arguments[-1:]))
            return ""
        if HEADINGS.fullmatch(name):
            return f"\n\n{self.of(arguments[-1:])}\n\n"
        if name in LAST_ARGUMENT or (arguments and len(name) > 1 and name.isalpha()):
            return self.of(arguments[-1:])
        sign = self._converter.node_to_text(node)  # an accent, a letter or a symbol
        return " " if name == "\\" else sign + node.macro_post_space * name.endswith("TeX")

    def _node(self, node: Any) -> str:
        from pylatexenc import latexwalker as nodes

        if isinstance(node, nodes.LatexCharsNode):
            return str(node.chars)
        if isinstance(node, nodes.LatexCommentNode):
            self._without("comments", node)
            return "\n\n" if node.comment_post_space.count("\n") > 1 else ""
        if isinstance(node, nodes.LatexMathNode):
            return self._without("formulas and listings", node)
        if isinstance(node, nodes.LatexMacroNode):
            return self._command(node)
        if isinstance(node, nodes.LatexGroupNode):
            return self.of(node.nodelist)
        if isinstance(node, nodes.LatexEnvironmentNode):
            if UNSPOKEN_ENVIRONMENTS.fullmatch(node.environmentname):
                return self._without("formulas and listings", node) + " "
            return f"\n\n{self.of(node.nodelist)}\n\n"
        return "\n\n" if node.specials_chars == "&" else str(self._converter.node_to_text(node))

    def of(self, nodes: list[Any]) -> str:
        return "".join(map(self._node, nodes))


def read_latex(text: str) -> Extracted:
    from pylatexenc.latexwalker import LatexWalker, get_default_latex_context_db
    from pylatexenc.macrospec import MacroSpec

    preamble, begins, body = text.rpartition("\\begin{document}")
    context = get_default_latex_context_db()
    commands = (UNSPOKEN_COMMANDS | LAST_ARGUMENT).items()
    context.add_context_category("ours", [MacroSpec(*each) for each in commands], prepend=True)
    prose = _Prose()
    try:
        walker = LatexWalker(begins + body, context, tolerant_parsing=True)
        whole = prose.of(walker.get_latex_nodes()[0])
    except RecursionError:
        raise Unreadable("nested too deeply") from None
    lines = tidy_lines(re.split(r"\n\s*\n", "\n\n".join([whole, *prose.footnotes])))
    left_out = [LeftOut(what, texts) for what, texts in prose.left_out.items()]
    left_out.append(LeftOut("lines of the preamble", tidy_lines(preamble.split("\n"))))
    return Extracted(
        "LaTeX", lines, Account(COMMAND.sub(" ", text).split("\n"), left_out, MARKUP_SLACK)
    )
