"""The accepted ways to say one thing, which scoring does not count as errors."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.verbalize.forms import Reading
from ngraft.text.verbalize.verbalizer import verbalizer

Words = tuple[str, ...]
Slot = list[Words]  # the ways to say one stretch, the usual one first
MAX_WAYS = 24


class _Everything:
    def __contains__(self, _: object) -> bool:
        return True


class Equivalents:
    """Expands a text into the verbalisations and spellings that scoring accepts for it.

    Without `enabled`, each text has one reading, and an abbreviation stays as it is.
    """

    def __init__(self, normalizer: Normalizer, enabled: bool = True) -> None:
        self._normalizer = normalizer
        self._enabled = enabled
        self._verbalizer = verbalizer(normalizer.language, normalizer.additions, every_way=enabled)
        self._alike: dict[Words, list[Words]] = defaultdict(list)
        for group in self._groups() if enabled else []:
            phrases = [self._words(phrase) for phrase in group]
            for phrase in phrases:
                self._alike[phrase] += [other for other in phrases if other != phrase]
        self._longest = max(map(len, self._alike), default=0)

    def _words(self, text: str) -> Words:
        return tuple(self._normalizer.tokens(self._normalizer.clean(text)))

    def _groups(self) -> Iterator[Sequence[str]]:
        data = self._verbalizer.data
        say = self._verbalizer.numerals.say
        yield from data.equivalents
        for short, long in data.abbreviations.items():
            if len(short.strip(".")) > 1:
                yield from (
                    [short, expansion] for expansion in ([long] if isinstance(long, str) else long)
                )
        if link := data.numbers.hundred_and:
            for scale in (say(100).split()[-1], say(1000).split()[-1]):
                for rest in map(say, (*range(1, 20), *range(20, 100, 10))):
                    yield [f"{scale} {rest}", f"{scale} {link} {rest}"]

    def _plain(self, text: str) -> Iterator[Slot]:
        words = self._words(text)
        at = 0
        while at < len(words):
            phrases = (words[at : at + size] for size in range(self._longest, 0, -1))
            phrase = next((p for p in phrases if p in self._alike), words[at : at + 1])
            yield [phrase, *self._alike.get(phrase, [])]
            at += len(phrase)

    def slots(self, text: str) -> list[Slot]:
        """The text as a sequence of slots, each with the accepted ways to say one stretch."""
        text = self._normalizer.prepare(text)
        slots = list[Slot]()
        done = 0
        known = () if self._enabled else _Everything()
        readings = self._verbalizer.readings(text, known)
        for start, stop, ways in [*readings, Reading(len(text), len(text), [""])]:
            slots += self._plain(text[done:start])
            phrases = list(dict.fromkeys(map(self._words, ways or [text[start:stop]])))
            if any(phrases):
                slots.append(phrases[: MAX_WAYS if self._enabled else 1])
            done = stop
        return slots

    def as_in(self, text: str, reference: Sequence[Slot]) -> list[str]:
        """A hypothesis's words, with each written form said as the reference says it."""
        usual = f" {' '.join(word for slot in reference for word in slot[0])} "
        words: list[str] = []
        for slot in self.slots(text):
            # The reference offers the equivalent words itself, so the hypothesis keeps its own.
            ways = slot[:1] if slot[1:] == self._alike.get(slot[0]) else slot
            in_reference = [way for way in ways if len(ways) > 1 and f" {' '.join(way)} " in usual]
            words += sorted(in_reference, key=len)[-1] if in_reference else slot[0]
        return words
