"""Cutting LaTeX into paragraphs that can be parsed apart, so that a fault stays in its own."""

import regex

LISTINGS = (
    "equation", "align", "alignat", "eqnarray", "gather", "multline", "displaymath", "math",
    "verbatim", "Verbatim", "lstlisting", "minted", "alltt", "algorithmic", "tikzpicture",
    "thebibliography", "comment",
)  # fmt: skip
# Inside these, % and $ are plain characters. An escaped sign is matched to be passed over.
ASIDE = regex.compile(
    r"\\[\\%$]"
    r"|(?<comments>%.*(?:\n(?![ \t]*\n))?|\\iffalse\b(?s:(?!\\iffalse\b).)*?\\(?:fi|else)\b)"
    r"|(?<links>\\(?:url|nolinkurl|path|href)\{[^{}\n]*\})"
    r"|(?<listings>\\(?:verb\*?|lstinline(?:\[[^\]\n]{0,200}\])?|mintinline\{\w+\})"
    r"(?:\{[^{}\n]*\}|(?<mark>[^\w\s]).{0,500}?\g<mark>))"
    r"|(?<listings>\\begin\{(?<name>\L<names>\*?)\}"
    r"(?s:(?!\\begin\{\g<name>\}).)*?\\end\{\g<name>\})",
    names=LISTINGS,
)
OPTIONS = r"(?:\[[^\[\]\n]{0,200}\]|<[^<>\s]{1,20}>)"
GROUP = r"\{(?:[^{}\n]|\{(?:[^{}\n]|\{[^{}\n]*\})*\})*\}"
# The other environments' arguments are titles.
WITH_SETTINGS = (
    "tabular", "tabularx", "tabulary", "longtable", "array", "minipage", "column", "multicols",
    "subfigure", "wrapfigure", "adjustbox", "otherlanguage", "spacing",
)  # fmt: skip
EDGE = regex.compile(
    rf"\\begin\{{\L<names>\*?\}}(?:{OPTIONS}|{GROUP})*"
    rf"|\\begin\{{[\w*]+\}}{OPTIONS}*(?<title>{GROUP})*|\\end\{{[\w*]+\}}",
    names=WITH_SETTINGS,
)
DECORATION = regex.compile(
    r"(?<=\\[a-z]{2,12})<[\d+,.-]+>|(?<=\\\\)\[[\d.-]+\w+\]"
    r"|\\(?:cmidrule(?:\(\w+\))?|cline)\{[\d-]+\}"
)
NEXT_CELL = regex.compile(r"(?<!\\)&")
DOLLAR = regex.compile(r"\\[\\$]|(\$)")
PRICE = regex.compile(r"(?<=^|\s)\$(?=\d[\d.,]*(?:\s+\p{L}{2}|\s*$))")
NAMES = {"comments": "comments", "links": "references and settings"}


def without_asides(text: str, left_out: dict[str, list[str]]) -> str:
    """Move comments, addresses, listings and displayed formulas to `left_out`."""

    def rest(found: regex.Match[str]) -> str:
        kind = next((kind for kind in (*NAMES, "listings") if found[kind]), None)
        if not kind:
            return found[0]
        left_out[NAMES.get(kind, "formulas and listings")].append(found[0])
        return " " if kind == "listings" else ""

    return ASIDE.sub(rest, text)


def _with_paired_dollars(paragraph: str) -> str:
    """Escape a dollar sign that opens no formula: one before a price, or else the last."""
    places = [found.start() for found in DOLLAR.finditer(paragraph) if found[1]]
    if len(places) % 2 == 0:
        return paragraph
    price = PRICE.search(paragraph)
    stray = price.start() if price else places[-1]
    return f"{paragraph[:stray]}\\{paragraph[stray:]}"


def paragraphs_of(text: str) -> list[str]:
    """Split a text without asides at blank lines and at the edges of environments."""

    def titles(edge: regex.Match[str]) -> str:
        return "\n\n".join(["", *edge.captures("title"), ""])

    parts = regex.split(r"\n\s*\n", EDGE.sub(titles, DECORATION.sub("", text)))
    rows = (part.replace("\\\\", "&") if NEXT_CELL.search(part) else part for part in parts)
    return [_with_paired_dollars(part) for part in rows if part.strip()]
