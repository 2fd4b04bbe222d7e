"""Cutting a news or wiki page down to its article, before Resiliparse takes the text.

Manuals and other pages that do not call themselves articles are left whole.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import lru_cache

from selectolax.lexbor import LexborHTMLParser, LexborNode

ARTICLE_SIGNS = re.compile(
    r"""(?:property|name)=["']?(?:og|twitter|article):|articleBody|application/ld\+json"""
)
WIKI_SIGNS = ("mw-content-text", "mw-parser-output")
WIKI_TEXT = "#mw-content-text, .mw-parser-output"
# Citations, edit links and boxes of facts or links, as both of MediaWiki's parsers mark them.
WIKI_APPARATUS = (
    "ol.references, .mw-references-wrap, .reflist, .refbegin, cite, .citation, .reference, "
    ".mw-ref, "
    ".mw-editsection, .navbox, .vertical-navbox, .sidebar, .infobox, .infobox_v2, .infobox_v3, "
    ".hatnote, .metadata, .ambox, .sistersitebox, .noprint, .toc, #toc, .catlinks, .printfooter, "
    ".shortdescription, .mwe-math-element, .authority-control, .portal, .mw-jump-link, #siteSub"
)
NEVER_TEXT = (
    "script, style, noscript, template, iframe, svg, nav, aside, figcaption, button, select"
)
BESIDE_ARTICLE = re.compile(
    r"(?:^|[\s_-])(?:comments?|commentlist|caption|credits?|byline|author|bio|related|recommended"
    r"|newsletter|subscribe|subscription|signup|promo|share|sharing|social|tags|cookies?|breadcrumbs?"
    r"|gallery|slideshow|advert\w*|sponsored|trending|popular|meta|timestamp|footer)(?:$|[\s_-])",
    re.IGNORECASE,
)
MAIN_MATTER = "h1, [itemprop=articleBody]"
MIN_PARAGRAPH = 50  # characters
MIN_ARTICLE = 250
OTHER_TEXT_COST = 0.5
LINK_COST = 1.0


def _remove(elements: list[LexborNode]) -> None:
    for element in reversed(elements):  # inner ones first, while they are still in the tree
        element.decompose()


def _size(element: LexborNode) -> int:
    return len(" ".join(element.text().split()))


def _link_size(element: LexborNode) -> int:
    return sum(map(_size, element.css("a")))


def _prose(body: LexborNode) -> Iterator[tuple[LexborNode, int]]:
    """The page's paragraphs of prose, with their sizes.

    Some sites set them loose in a block, between line breaks.
    """
    for paragraph in body.css("p"):
        if (size := _size(paragraph)) >= MIN_PARAGRAPH and 2 * _link_size(paragraph) < size:
            yield paragraph, size
    parents = (line_break.parent for line_break in body.css(":not(p) > br"))
    for block in {parent.mem_id: parent for parent in parents if parent}.values():
        if (size := len(" ".join(block.text(deep=False).split()))) >= MIN_ARTICLE:
            yield block, size


def _prose_by_element(prose: Iterable[tuple[LexborNode, int]]) -> Counter[int]:
    """How much prose each element holds, at any depth."""
    sizes = Counter[int]()
    for paragraph, size in prose:
        element: LexborNode | None = paragraph
        while element:
            sizes[element.mem_id] += size
            element = element.parent
    return sizes


def _side_matter(body: LexborNode) -> list[LexborNode]:
    """The elements whose class or id marks them as comments, bylines, adverts and the like.

    One that holds most of the prose outside the comments is kept, whatever its class.
    """
    named = [
        (element, name)
        for element in body.css("* :is([class], [id]):not(p > *, body)")
        if (name := _side_name(f"{element.attributes.get('class')} {element.attributes.get('id')}"))
    ]
    comments = {e.mem_id for e, name in named if "comment" in name and not e.css_first(MAIN_MATTER)}
    prose = _prose_by_element(pair for pair in _prose(body) if not _within(pair[0], comments))
    return [element for element, _ in named if prose[element.mem_id] <= prose[body.mem_id] / 2]


def _within(element: LexborNode | None, others: set[int]) -> bool:
    while element and element.mem_id not in others:
        element = element.parent
    return element is not None


@lru_cache(1 << 12)
def _side_name(names: str) -> str | None:
    """The word among an element's classes and id that marks it as side matter, if any."""
    return match[0].lower() if (match := BESIDE_ARTICLE.search(names)) else None


def _article_in(body: LexborNode) -> LexborNode:
    """The element that holds the article.

    Among the element with the most prose and its ancestors, it is the one whose prose most
    outweighs its links and other text.
    """
    sizes = Counter[int]()
    holders = {}
    paragraphs = list(_prose(body))
    for paragraph, size in paragraphs:
        holder = paragraph.parent if paragraph.tag == "p" else paragraph
        if holder:
            holders[holder.mem_id] = holder
            sizes[holder.mem_id] += size
    if sizes.total() < MIN_ARTICLE:
        return body
    element: LexborNode | None = holders[sizes.most_common(1)[0][0]]
    prose = _prose_by_element(paragraphs)
    merits = []
    last_size = -1
    while element and element.tag != "html":
        if (size := _size(element)) != last_size:  # wrappers add nothing
            prose_size = prose[element.mem_id]
            last_size = size
            costs = OTHER_TEXT_COST * (size - prose_size) + LINK_COST * _link_size(element)
            merits.append((prose_size - costs, element))
        element = element.parent
    return max(merits, key=lambda merit: merit[0])[1]


def _wiki_text(content: LexborNode) -> LexborNode:
    _remove(content.css(WIKI_APPARATUS))
    _remove([item for item in content.css("li") if 2 * _link_size(item) > _size(item)])
    _remove(content.css("h2, h3, h4"))  # "References", "See also": the same on every page
    return content


def article_of(markup: str) -> str:
    """The HTML of a news or wiki page's article. Any other page is returned whole."""
    is_wiki = any(sign in markup for sign in WIKI_SIGNS)
    if not (is_wiki or ARTICLE_SIGNS.search(markup)) or not (body := LexborHTMLParser(markup).body):
        return markup
    if is_wiki and (content := body.css_first(WIKI_TEXT)):
        article = _wiki_text(content)
    else:
        _remove(body.css(NEVER_TEXT))
        _remove(_side_matter(body))
        article = _article_in(body)
    return f"<article>{article.inner_html}</article>"


def links_in_text(markup: str) -> list[tuple[str, str]]:
    """The address and the words of each link that stands inside a paragraph."""
    links = LexborHTMLParser(markup).css("p a[href]")
    return [(link.attributes["href"] or "", " ".join(link.text().split())) for link in links]
