"""The runs of a draft's words that may be terms.

A run may begin and end inside a written word, so that an elided article, the rest of an address
and the rest of a compound are never part of what a term replaces.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import regex

from ngraft.speech.glossary.sounds import Sounds
from ngraft.speech.revision.draft import Unit
from ngraft.text.everyday import COMMON_WORD, FUNCTION_WORD
from ngraft.text.scripts import UNSPACED

MAX_WORDS = 12
MAX_LETTERS = 100
COMPOUNDING = ("de", "nl", "sv", "da", "no", "nb", "nn", "is", "fi", "et", "hu")
MIN_PART_LETTERS = 4
MIN_PART_ZIPF = 3.5
LETTER = rf"[\w--[{UNSPACED}_]]"
WORD = (
    rf"(?V1)[{UNSPACED}]\p{{M}}*|(?:\p{{L}}\.)+\p{{L}}\b|(?<=\s)(?:\+\+|[&+#])(?!\S)|&"
    rf"|(?:(?<![\w.])\.(?=\p{{L}}{{2}}))?{LETTER}+(?:(?:(?<=\d)[.,](?=\d)|JOINER){LETTER}+)*"
    r"(?:\+\+|#)?"
)
ENGLISH_WORD = regex.compile(WORD.replace("JOINER", r"['’](?!s\b)"))
OTHER_WORD = regex.compile(WORD.replace("|JOINER", ""))
# No term runs across these. A full stop may follow an initial or a title.
BREAK = regex.compile(
    r"[?!;:,，。、？！…\"“”()](?:\s|\P{ASCII})|(?<=\w{2})(?<!\b(?:Mr|Ms|Dr|St|Mt|Jr|Ph))\.\s"
)
ADDRESS_BEFORE = regex.compile(r"\w[.@]$|://|\w\.\w+/")
ADDRESS_AFTER = regex.compile(r"[.@]\w")
Span = tuple[int, int]


@dataclass(frozen=True)
class Heard:
    """Some words in the units from `start` to `stop`, and what those have before and after them."""

    start: int
    stop: int
    lead: str
    words: str
    trail: str

    def with_words(self, words: str) -> str:
        trail = self.trail.removeprefix(".") if words.endswith(".") else self.trail
        lead = self.lead.removesuffix(words[0]) if not words[0].isalnum() else self.lead
        if ADDRESS_BEFORE.search(lead) or ADDRESS_AFTER.match(trail):
            words = words if " " in self.words else words.replace(" ", "")
            words = words.lower() if self.words.islower() else words
        elif lead[-1:].islower() and self.words.islower():  # inside a compound
            words = words.lower()
        return f"{lead}{words}{trail}"


def word_spans(text: str, language: str) -> list[Span]:
    return [m.span() for m in (ENGLISH_WORD if language == "en" else OTHER_WORD).finditer(text)]


def _unglued(run: Heard, sounds: Sounds) -> Heard:
    """Part a common word from a term with a leading dot. Whisper writes "on.NET"."""
    word, dot, rest = run.words.partition(".")
    least = COMMON_WORD if rest.isupper() else FUNCTION_WORD
    if rest[:2].isalpha() and len(word) > 1 and sounds.everyday.zipf(word) >= least:
        return replace(run, lead=f"{run.lead}{word} ", words=dot + rest)
    return run


def _compound_parts(run: Heard, sounds: Sounds) -> Iterator[Heard]:
    """Yield what is left of an unknown word beside each common word that it begins or ends with."""
    word, everyday = run.words, sounds.everyday
    if sounds.language in COMPOUNDING and word.isalpha() and not everyday.knows(word):
        for cut in range(MIN_PART_LETTERS, len(word) - MIN_PART_LETTERS + 1):
            if everyday.zipf(word[cut:]) >= MIN_PART_ZIPF:
                yield replace(run, words=word[:cut], trail=word[cut:] + run.trail)
            if everyday.zipf(word[:cut]) >= MIN_PART_ZIPF:
                yield replace(run, lead=run.lead + word[:cut], words=word[cut:])


def runs_of(units: Sequence[Unit], longest: int, sounds: Sounds) -> Iterator[Heard]:
    text = "".join(unit.text for unit in units)
    edges = list(accumulate((len(unit.text) for unit in units), initial=0))
    spans = word_spans(text, sounds.language)
    for place, (first, end) in enumerate(spans):
        is_possessive = text[first - 1 : end] in ("'s", "’s")
        if is_possessive or text[first:end] in ("&", "+", "++", "#"):
            continue
        start = bisect_right(edges, first) - 1
        for _, last in spans[place : place + min(longest, MAX_WORDS)]:
            stop = bisect_left(edges, last)
            words = text[first:last]
            own = units[start:stop]
            is_apart = any(unit.is_fixed or unit.section != own[0].section for unit in own)
            if is_apart or len(words) > MAX_LETTERS or BREAK.search(words):
                break
            run = Heard(start, stop, text[edges[start] : first], words, text[last : edges[stop]])
            yield _unglued(run, sounds)
            yield from _compound_parts(run, sounds)
