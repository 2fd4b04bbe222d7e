"""Voting on what was said, and writing the result as the systems wrote it."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

import regex

from ngraft.speech.metrics.equivalents import MAX_SPELT_LETTERS, Equivalents, Slot, Words
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.tools.combine.voting import Token, winners

OPENING_MARKS = tuple("«“„‘([¿¡")
MARKS = regex.compile(r"^[\p{P}\s]+|[\p{P}\s]+$")
PROSE = regex.compile(r"\p{Lu}|[.,?!。，](?: |$)")


@dataclass(frozen=True, slots=True)
class WrittenSpan:
    """A written word, or several that are said as one thing, such as "$5 million"."""

    text: str
    start: float = math.nan
    end: float = math.nan
    confidence: float | None = None
    is_attached: bool = False  # no space stands before it, as in Chinese

    def plus(self, other: "WrittenSpan") -> "WrittenSpan":
        space = "" if other.is_attached else " "
        return replace(self, text=self.text + space + other.text, end=other.end)


class _Form(NamedTuple):
    system: int
    text: str
    size: int  # in spoken words


class _Phrases:
    """Which phrases the systems say. Only those that somebody asks about are counted."""

    def __init__(self, systems: Sequence[Sequence[str]]) -> None:
        self._systems = systems
        self._starts: dict[str, list[tuple[int, int]]] = {}
        for number, words in enumerate(systems):
            for place, word in enumerate(words):
                self._starts.setdefault(word, []).append((number, place))
        self.count = lru_cache(None)(self._count)

    def _count(self, phrase: Words) -> int:
        starts = self._starts.get(phrase[0], []) if phrase else []
        return sum(tuple(self._systems[n][at : at + len(phrase)]) == phrase for n, at in starts)


class Voter:
    def __init__(self, normalizer: Normalizer) -> None:
        self._normalizer = normalizer
        self._equivalents = Equivalents(normalizer)
        self._slots = lru_cache(1 << 16)(self._ways)

    def _ways(self, text: str) -> list[Slot]:
        slots = self._equivalents.slots(text)
        for slot in slots:
            word = "".join(slot[0])
            if len(slot[0]) == 1 < len(word) <= MAX_SPELT_LETTERS and word.upper() in text:
                slot.append(tuple(word))
        return slots

    def _grouped(self, words: Sequence[WrittenSpan]) -> list[WrittenSpan]:
        """Join the words of one written form, and give a mark that stands alone to its word."""
        cleaned = [self._normalizer.clean(word.text) for word in words]
        starts = list(accumulate((len(text) + 1 for text in cleaned), initial=0))
        continuing = {
            place
            for start, stop, _ in self._normalizer.readings(" ".join(cleaned))
            for place in range(bisect_right(starts, start), bisect_right(starts, stop - 1))
        }
        groups: list[WrittenSpan] = []
        awaits_word = False
        for place, word in enumerate(words):
            is_said = bool(self._slots(word.text))
            opens = not is_said and (not groups or word.text.endswith(OPENING_MARKS))
            if awaits_word or place in continuing or not (is_said or opens):
                groups[-1] = groups[-1].plus(word)
            else:
                groups.append(word)
            awaits_word = opens or (awaits_word and not is_said)
        if awaits_word and groups[1:]:
            groups[-2:] = [groups[-2].plus(groups[-1])]
        return groups

    def _said(self, form: WrittenSpan, others: _Phrases) -> list[str]:
        """Return a form's words, in the way of saying it that the systems' plain words show."""
        words: list[str] = []
        for slot in self._slots(form.text):
            shown = [way for way in slot if others.count(way)] if len(slot) > 1 else slot
            # The same choice for every system, whichever of these ways it has written.
            words += max(shown, key=lambda way: (len(way), way), default=slot[0])
        return words

    def _tokens(
        self, system: int, forms: Sequence[WrittenSpan], said: Sequence[list[str]]
    ) -> Iterator[Token]:
        common = self._equivalents.spellings.common
        for number, (form, words) in enumerate(zip(forms, said, strict=True)):
            step = (form.end - form.start) / max(len(words), 1)
            for place, word in enumerate(words):
                start = form.start + place * step
                origin = system, number, place
                yield Token(word, common(word), start, start + step, form.confidence, origin)

    def vote(self, systems: Sequence[Sequence[WrittenSpan]]) -> list[WrittenSpan]:
        """Return the winning words. A word's confidence is the share of systems that have it."""
        forms = list(map(self._grouped, systems))
        plain = _Phrases(
            [self._normalizer.tokens(" ".join(w.text for w in each)) for each in systems]
        )
        said = [[self._said(form, plain) for form in each] for each in forms]
        tokens = [list(self._tokens(n, forms[n], said[n])) for n in range(len(systems))]
        writes_prose = [any(PROSE.search(word.text) for word in each) for each in systems]
        won = list(winners(tokens))
        written = []
        place = 0
        while place < len(won):
            whole = [
                _Form(system, forms[system][number].text, len(said[system][number]))
                for system, number, _ in (token.origin for token in won[place])
                if _wins_whole(won, place, system, number, len(said[system][number]))
            ]
            spoken = _Form(0, won[place][0].text, 1)
            _, text, size = _usual(whole, won, place, writes_prose) if whole else spoken
            share = min(map(len, won[place : place + size])) / len(systems)
            origins = (token.origin for token in won[place])
            is_attached = any(part or forms[system][n].is_attached for system, n, part in origins)
            times = won[place][0].start, won[place + size - 1][0].end
            written.append(WrittenSpan(text, *times, share, is_attached))
            place += size
        return written


def _wins_whole(won: Sequence[list[Token]], place: int, system: int, form: int, size: int) -> bool:
    """Whether the winners from a place on are just the words of one system's written form."""
    slots = won[place : place + size]
    return len(slots) == size and all(
        any(token.origin == (system, form, part) for token in slot)
        for part, slot in enumerate(slots)
    )


def _usual(
    forms: list[_Form], won: Sequence[list[Token]], place: int, writes_prose: Sequence[bool]
) -> _Form:
    """Choose among ways to write the winners at a place: by the words, then by case and marks."""

    def bare(form: _Form) -> str:
        return MARKS.sub("", form.text).casefold()

    if len({form.text for form in forms}) == 1:
        return forms[0]
    slots = won[place : place + max(form.size for form in forms)]
    agreeing = set.intersection(*({token.origin[0] for token in slot} for slot in slots))
    forms = [form for form in forms if form.system in agreeing]
    # In a tie "440" wins over its words: it is right whether or not an "and" was said.
    counts = Counter(map(bare, forms))
    words = bare(max(forms, key=lambda form: (counts[bare(form)], form.size)))
    forms = [form for form in forms if bare(form) == words]
    votes = Counter(form.text for form in forms if writes_prose[form.system])
    return max(forms, key=lambda form: max(votes[form.text], 1))
