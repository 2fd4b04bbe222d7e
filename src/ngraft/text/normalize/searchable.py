"""Text in the words that a search engine has indexed: as written, in lower case."""

import re

from ngraft.text.casing import lower
from ngraft.text.normalize.normalizer import Normaliser
from ngraft.text.normalize.sentences import split_sentences

# IPv6, H.264, 802.11ac, C++. None of it is an engine's query syntax.
WRITTEN_FORM = re.compile(
    r"(?<![A-Za-zÀ-ɏ])((?:[A-Za-z]{1,20}[.-]?)?\d[A-Za-z\d]*(?:[.,/-]\d[A-Za-z\d]*)*|[A-Za-z](?:\+\+|#))"
)


def searchable(text: str, normaliser: Normaliser) -> list[str]:
    parts, words = WRITTEN_FORM.split(normaliser.clean(text)), list[str]()
    for place, part in enumerate(parts):
        words += [part] if place % 2 else normaliser.tokens(part)
    return lower(" ".join(words), normaliser.language).split()


def searchable_sentences(paragraph: str, normaliser: Normaliser) -> list[str]:
    sentences = split_sentences(normaliser.clean(paragraph), normaliser.speaker)
    return [" ".join(words) for text in sentences if (words := searchable(text, normaliser))]


def number_words(normaliser: Normaliser) -> frozenset[str]:
    """What a transcript has where a text has digits."""
    numbers = [*range(101), *range(200, 1001, 100), 2000, 5000, 10**4, 10**6, 10**9, 0.5]
    spoken = list(map(str, numbers))
    if normaliser.language == "en":
        spoken += ["oh", "1st", "2nd", "3rd", *(f"{n}th" for n in (*range(4, 21), 30))]
    words = (word for number in spoken for word in normaliser.words(number))
    return frozenset(lower(word, normaliser.language) for word in words)
