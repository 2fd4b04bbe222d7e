"""The accepted ways to say one thing, which scoring does not count as errors."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, product

import regex

from ngraft.speech.metrics.spellings import Spellings
from ngraft.text.everyday import COMMON_WORD, EverydayWords
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.verbalize.forms import Reading
from ngraft.text.verbalize.verbalizer import verbalizer

Words = tuple[str, ...]
Slot = list[Words]  # the ways to say one stretch, the usual one first
MAX_WAYS = 24
MAX_SPELT_LETTERS = 8
LETTER = regex.compile(r"[\p{Ll}\p{Lu}](?:'s)?")
INNER_CAPITAL = regex.compile(r"\b\p{L}{1,8}\p{Lu}\p{L}{0,8}\b")  # "PhD", "CEOs"
INNER_DOT = regex.compile(r"(?<=\p{L}{2})\.(?=\p{Ll}{2}|\p{Lu}{2})")


class _Everything:
    def __contains__(self, _: object) -> bool:
        return True


class HypothesisIndex:
    """A hypothesis, for looking up its words and phrases."""

    def __init__(self, text: str, words: Sequence[str], spellings: Spellings) -> None:
        self.text = text
        self._phrases = {
            tuple(words[start : start + size])
            for start, word in enumerate(words)
            for size in range(1, MAX_SPELT_LETTERS + 1 if len(word) == 1 else 2)
        }
        self.by_spelling = defaultdict[str, list[str]](list)
        for word in dict.fromkeys(words):
            self.by_spelling[spellings.common(word)].append(word)

    def has(self, phrase: Sequence[str]) -> bool:
        return tuple(phrase) in self._phrases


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
        by_size = sorted(filter(None, self._alike), key=len)
        self._longest = {phrase[0]: len(phrase) for phrase in by_size}  # by the first word
        self.spellings = Spellings(self._verbalizer.data.spellings if enabled else {})
        self._everyday = EverydayWords(normalizer.language)
        self._dot = self._verbalizer.data.addresses.get(".")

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
            phrase = words[at : at + self._longest.get(words[at], 1)]
            while len(phrase) > 1 and phrase not in self._alike:
                phrase = phrase[:-1]
            yield [phrase, *self._alike.get(phrase, [])]
            at += len(phrase)

    def slots(self, text: str) -> list[Slot]:
        """The text as a sequence of slots, each with the accepted ways to say one stretch."""
        text = self._normalizer.prepare(text)
        slots = list[Slot]()
        done = 0
        known = () if self._enabled else _Everything()
        readings = self._verbalizer.readings(text, known)
        if self._enabled and self._dot:  # said or not, as in "Node.js"
            taken = {at for start, stop, _ in readings for at in range(start, stop)}
            dots = (found.start() for found in INNER_DOT.finditer(text))
            readings += [Reading(at, at + 1, ["", self._dot]) for at in dots if at not in taken]
            readings.sort()
        for start, stop, ways in [*readings, Reading(len(text), len(text), [""])]:
            slots += self._plain(text[done:start])
            phrases = list(dict.fromkeys(map(self._words, ways or [text[start:stop]])))
            if any(phrases):
                slots.append(phrases[: MAX_WAYS if self._enabled else 1])
            done = stop
        return slots

    def _may_be_spelt(self, word: str, text: str) -> bool:
        """Whether a word of a text can stand for its letters. Beside capitals, "us" cannot."""
        has_case = not (text.islower() or text.isupper())
        if not has_case or word.upper() in text or self._everyday.zipf(word) < COMMON_WORD:
            return True
        return word in map(str.lower, INNER_CAPITAL.findall(text))

    def _letter_run(self, run: list[Slot], heard: HypothesisIndex) -> list[Slot]:
        """Let single letters be written as one word, less an article or an "I" beside them."""
        letters = tuple(slot[0][0] for slot in run)
        for start, stop in product((0, 1), (len(letters), len(letters) - 1)):
            joined = "".join(letters[start:stop])
            for word in (joined, joined.replace("'", "")) if stop - start > 1 else ():
                if heard.has([word]) and self._may_be_spelt(word, heard.text):
                    return [*run[:start], [letters[start:stop], (word,)], *run[stop:]]
        return run

    def _other_ways(self, word: str, text: str, heard: HypothesisIndex) -> Iterator[Words]:
        yield from ((other,) for other in heard.by_spelling.get(self.spellings.common(word), ()))
        stem = word.removesuffix("'s")
        letters = (*stem[:-1], word[len(stem) - 1 :])
        if len(stem) > 1 and heard.has(letters) and self._may_be_spelt(stem, text):
            yield letters
        plural = (*word[:-2], f"{word[-2:-1]}'s")
        if word.endswith("s") and word[2:] and heard.has(plural) and word[:-1].upper() in text:
            yield plural

    def widened(self, slots: list[Slot], text: str, heard: HypothesisIndex) -> list[Slot]:
        """Add to a reference's slots the hypothesis's other spellings of the same sounds."""
        if not self._enabled:
            return slots
        joined: list[Slot] = []
        for are_letters, run in groupby(
            slots, lambda slot: bool(LETTER.fullmatch(" ".join(slot[0])))
        ):
            own = list(run)
            joined += self._letter_run(own, heard) if are_letters else own
        widened: list[Slot] = []
        for slot in joined:
            single = [way[0] for way in slot if len(way) == 1]
            more = [way for word in single for way in self._other_ways(word, text, heard)]
            widened.append(list(dict.fromkeys([*slot, *more])))
        return widened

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
