"""Text in the words that a search engine has indexed: as written, in lower case."""

import re

from ngraft.text.casing import lower
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.sentences import split_sentences

# IPv6, H.264, 802.11ac, C++. None of it is an engine's query syntax.
WRITTEN_FORM = re.compile(
    r"(?<![A-Za-zÀ-ɏ])((?:[A-Za-z]{1,20}[.-]?)?\d[A-Za-z\d]*(?:[.,/-]\d[A-Za-z\d]*)*|[A-Za-z](?:\+\+|#))"
)


def searchable(text: str, normalizer: Normalizer) -> list[str]:
    """The text's words in lower case, with forms such as IPv6 or C++ left as written."""
    parts = WRITTEN_FORM.split(normalizer.clean(text))
    words = list[str]()
    for place, part in enumerate(parts):
        words += [part] if place % 2 else normalizer.tokens(part)
    return lower(" ".join(words), normalizer.language).split()


def searchable_sentences(paragraph: str, normalizer: Normalizer) -> list[str]:
    sentences = split_sentences(normalizer.clean(paragraph), normalizer.verbalizer)
    return [" ".join(words) for text in sentences if (words := searchable(text, normalizer))]


def number_words(normalizer: Normalizer) -> frozenset[str]:
    """The words that numbers are verbalised with, which a transcript has in place of digits."""
    numbers = [*range(101), *range(200, 1001, 100), 2000, 5000, 10**4, 10**6, 10**9, 0.5]
    spoken = list(map(str, numbers))
    if normalizer.language == "en":
        spoken += ["oh", "1st", "2nd", "3rd", *(f"{n}th" for n in (*range(4, 21), 30))]
    words = (word for number in spoken for word in normalizer.words(number))
    return frozenset(lower(word, normalizer.language) for word in words)
