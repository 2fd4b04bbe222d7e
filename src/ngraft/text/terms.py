"""A domain's terms, and giving a transcript their written forms."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import regex

from ngraft.settings.text import Wording
from ngraft.text.casing import lower
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.term_lists.entry import Entry

EDGES = regex.compile(r"(?s)([^\w]*)(.*?(?:\+\+|#)?)((?:['’]s)?[^\w]*)")
MAX_TERM_WORDS = 4
# A name is a glossary's entry. A hint gets a weak boost. Any other term only gives its capitals.
Use = Literal["name", "hint", ""]


@dataclass(frozen=True)
class Term:
    written: str
    spoken: str
    count: int = 0  # in the seed and the best pages
    rare: bool = False  # in the language at large, so that a recogniser may not know it
    use: Use = ""


# Whether the words from start to stop may be given this written form.
Permission = Callable[[Sequence[str], int, int, str], bool]


def with_glossary(terms: Iterable[Term], entries: Iterable[Entry], wording: Wording) -> list[Term]:
    """Return a glossary's entries as terms, and after them those that they do not replace."""
    normalizer = Normalizer.of(wording)
    listed = {}
    for entry in entries:
        is_replaced = normalizer.prepare(entry.term) != normalizer.clean(entry.term)
        said = entry.term if is_replaced or not entry.sounds_like else entry.sounds_like[0]
        if spoken := " ".join(normalizer.words(said)):
            listed[entry.term.casefold()] = Term(entry.term, spoken, rare=True)
    return [*listed.values(), *(term for term in terms if term.written.casefold() not in listed)]


class Respeller:
    """Finds words that are said like a term, but are not written as the domain writes it."""

    def __init__(
        self, terms: Iterable[Term], normalizer: Normalizer, allows: Permission = lambda *_: True
    ) -> None:
        self._allows = allows
        self._normalizer = normalizer
        self._forms = dict[tuple[str, ...], str]()
        self._respelt = lru_cache(1 << 14)(self._written_form)
        for term in terms:
            has_capitals = not term.written.islower() and any(map(str.isupper, term.written))
            if has_capitals and not self._is_shorthand(term.written):
                self._forms.setdefault(tuple(normalizer.words(term.written)), term.written)

    def _is_shorthand(self, written: str) -> bool:
        """Whether a term only abbreviates everyday words, as "III" does "three"."""
        if any(map(str.isdigit, written)) or self._normalizer.prepare(written) != written:
            return False
        spans = [(each.start, each.stop) for each in self._normalizer.readings(written)]
        said = "".join(self._normalizer.words(written)).casefold()
        return (
            spans == [(0, len(written))]
            and said != "".join(filter(str.isalpha, written)).casefold()
        )

    def _written_form(self, words: Sequence[str]) -> str | None:
        """The term that the words spell out, with their punctuation; None if there is none."""
        parts = EDGES.fullmatch(" ".join(words))
        assert parts
        before, core, after = parts.groups()
        if any(not word[-1].isalnum() for word in words[:-1]):
            return None
        if not (form := self._forms.get(tuple(self._normalizer.words(core)))):
            return None
        # The capital that starts a sentence stays, but "iPhone" has none to give.
        if core[0].isupper() and (first := form.split()[0]) == lower(first, None):
            form = form[0].upper() + form[1:]
        return f"{before}{form}{after}"

    def _longest_term(self, words: Sequence[str], start: int) -> tuple[int, str] | None:
        """The end and the written form of the longest term that begins at `start`, if any."""
        if not self._forms:
            return None
        for stop in range(min(start + MAX_TERM_WORDS, len(words)), start, -1):
            text = self._respelt(tuple(words[start:stop]))
            if text and self._allows(words, start, stop, text):
                return stop, text
        return None

    def spans(self, words: Sequence[str]) -> list[tuple[int, int, str]]:
        """Split the words into (start, stop, text) spans, with terms in their written form.

        A span covers several words only where respelling changes the number of words.
        """
        spans = list[tuple[int, int, str]]()
        start = 0
        while start < len(words):
            stop, text = self._longest_term(words, start) or (start + 1, words[start])
            if len(parts := text.split()) == stop - start:
                spans += [(n, n + 1, part) for n, part in enumerate(parts, start)]
            else:
                spans.append((start, stop, text))
            start = stop
        return spans
