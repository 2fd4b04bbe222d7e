"""The text of HTML pages."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import accumulate
from typing import Any

from resiliparse.extract.html2text import extract_plain_text
from resiliparse.parse.html import HTMLTree

from ngraft.text.html.articles import article_of

# Elements that nest for real; parsers close <p>, <li> and <td> by themselves.
NESTING_TAG = re.compile(
    r"<(/?)(?:div|span|table|[uod]l|blockquote|section|article|center|font|[biu]|em|strong)[\s>]",
    re.IGNORECASE,
)
HIDDEN_TAGS = ("script", "style", "template", "rt", "rp")
NOT_PROSE = ["nav", "select", "button", "svg", "math", "textarea", "rt", "rp", "a.headerlink"]
RAISED_LETTERS = re.compile(r"[^\W\d]{1,4}")  # 21st, Mlle; unlike the mark of a footnote
# Resiliparse takes up to three bytes between two tags for an icon, unless they have company.
SHORT_TEXT = re.compile(r">\s{0,9}(?:&#?\w{2,8};|[^<>\s\ue000-\uf8ff]){1,2}(?=\s*<)")
COMPANY = "\u2060"
SHALLOW_LISTS = "body > ul, body > * > ul, body > * > * > ul"
# Walking the elements of a long list instead would take cubic time.
LINK_TEXT = re.compile(r"<a\b[^>]*>(.*?)</a>", re.DOTALL)
SENTENCE_END = re.compile(r"[^\W\d]{2}[.!?](?:\s|$)|[。।]")


def nesting(markup: str) -> int:
    """Estimate how deep the tags nest without parsing, which is quadratic on deep pages."""
    steps = (-1 if closing else 1 for closing in NESTING_TAG.findall(markup))
    return max(accumulate(steps, lambda depth, step: max(depth + step, 0), initial=0))


def _lines(text: str) -> list[str]:
    # Tabs separate table cells.
    cells = re.split("[\n\t]", text.replace(COMPANY, ""))
    return [line for cell in cells if (line := " ".join(cell.split()))]


def _keep_lists_of_sentences(tree: Any) -> None:
    """Turn lists of sentences into <ol>: Resiliparse takes any <ul> near the top for a menu."""
    for bullets in list(tree.document.query_selector_all(SHALLOW_LISTS)):
        text = bullets.text
        links = LINK_TEXT.findall(bullets.html)
        if SENTENCE_END.search(text) and sum(map(len, links)) < len(text) / 5:
            numbered = tree.create_element("ol")
            for name in bullets.attrs:
                numbered[name] = bullets[name]
            while item := bullets.first_child:
                numbered.append_child(bullets.remove_child(item))
            bullets.parent.replace_child(numbered, bullets)


def _with_company(short: re.Match[str]) -> str:
    return short[0] if short[0].isascii() and "&" not in short[0] else short[0] + COMPANY


def _remove_footnote_marks(tree: Any) -> None:
    marks = tree.document.query_selector_all("sup")
    # Resiliparse takes quadratic time to list a long selection.
    for raised in list(marks) if len(marks) < 30 else [n for n in tree.body if n.tag == "sup"]:
        text = raised.text.replace(COMPANY, "").strip()
        before = raised.prev.text[-3:] if raised.prev else ""
        if text in ("2", "3") and re.search(r"(?:\d|\b[ckm]?)m$", before):  # square metres
            raised.text = "²" if text == "2" else "³"
        elif not (
            RAISED_LETTERS.fullmatch(text) and before[-1:].isalnum()
        ) or raised.query_selector("a"):
            raised.parent.remove_child(raised)


def main_text(markup: str) -> list[str]:
    """Return the paragraphs of a page, without its menus, footers and code listings."""
    tree = HTMLTree.parse(SHORT_TEXT.sub(_with_company, article_of(markup)))
    if tree.body is None:
        return []
    _keep_lists_of_sentences(tree)
    _remove_footnote_marks(tree)
    text_of = partial(extract_plain_text, tree, list_bullets=False, alt_texts=False)
    paragraphs = _lines(text_of(main_content=True, skip_elements=[*NOT_PROSE, "pre"]))
    if sum(map(len, paragraphs)) < 200:  # the heuristics may have taken the text for a sidebar
        everything = _lines(text_of(skip_elements=[*NOT_PROSE, "pre", "footer", "aside"]))
        prose = [line for line in everything if len(line) > 60 and SENTENCE_END.search(line)]
        if sum(map(len, prose)) > 200:
            return prose
    return paragraphs


class _TagCollector:
    """An lxml parser target that collects the text of tags, with no tree and no depth limit."""

    def __init__(self, tags: Sequence[str]) -> None:
        self._tags = tags
        self._wanted_depth = 0  # of open elements, from the outermost wanted one
        self._hidden_depth = 0
        self._pieces: list[list[str]] = []

    def start(self, tag: str, _attributes: object) -> None:
        if not self._wanted_depth and tag in self._tags:
            self._pieces.append([])
        if self._wanted_depth or tag in self._tags:
            self._wanted_depth += 1
        if tag in HIDDEN_TAGS:
            self._hidden_depth += 1

    def end(self, tag: str) -> None:
        if self._wanted_depth:
            self._wanted_depth -= 1
        if tag in HIDDEN_TAGS:
            self._hidden_depth -= 1

    def data(self, text: str) -> None:
        if self._wanted_depth and not self._hidden_depth:
            self._pieces[-1].append(text)

    def close(self) -> list[str]:
        paragraphs = (" ".join("".join(pieces).split()) for pieces in self._pieces)
        return [paragraph for paragraph in paragraphs if paragraph]


def tag_text(markup: str, tags: Sequence[str]) -> list[str]:
    """Return the text of the named elements. One inside another counts once."""
    from lxml import etree

    parser = etree.HTMLParser(target=_TagCollector(tags))
    parser.feed(markup)
    paragraphs: list[str] = parser.close()
    return paragraphs
