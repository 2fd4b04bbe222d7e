"""Normalising the paragraphs of pages into spoken sentences."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator

from ngraft.sources.page import Page
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.orthography import Orthography

CAPITALS = re.compile(r"[A-Z](?<!\w.)[A-Z]{1,5}\b")  # a leading \b would be tried at every letter


def acronyms_in(text: str, known: Orthography) -> list[str]:
    """New words that stand in capitals amid ordinary text."""
    words = [] if text.isupper() else map(str.lower, CAPITALS.findall(text))
    return [word for word in words if word not in known.spellings]


def normalised(
    pages: Iterable[Page], normalizer: Normalizer, acronyms: Counter[str]
) -> Iterator[Page]:
    """Yield the pages with their paragraphs normalised, and count their acronyms in `acronyms`."""
    for page in pages:
        for paragraph in page.paragraphs:
            if not paragraph.sentences:  # the search may have read it
                paragraph.sentences = list(normalizer.sentences(paragraph.text))
        page.paragraphs = [paragraph for paragraph in page.paragraphs if paragraph.sentences]
        text = " ".join(paragraph.text for paragraph in page.paragraphs)
        acronyms.update(acronyms_in(text, normalizer.orthography))
        yield page if text or page.dropped else page.drop("only code or figures")
