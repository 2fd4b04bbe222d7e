"""The rule of every replacement: each word that goes must sound like a part of the term."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rapidfuzz.distance import Levenshtein, Prefix

from ngraft.speech.glossary.runs import Span, word_spans
from ngraft.speech.glossary.sounds import Sounds, heard_letters
from ngraft.text.everyday import FUNCTION_WORD

MAX_DISTANCE = 0.62
SLACK = 2  # edits of phones that a word boundary may cost; a phone is two characters


class Distance(NamedTuple):
    """Edit distances, as shares of the longer string."""

    by_letters: float
    by_phones: float

    @classmethod
    def of(cls, heard: str, said: str, sounds: Sounds) -> "Distance":
        by_letters = Levenshtein.normalized_distance(sounds.letters(heard), sounds.letters(said))
        if not by_letters:  # the same sound, whatever was guessed of it
            return cls(0, 0)
        own = sounds.of(heard)[0]
        ways = sounds.of(said)
        if not (own and all(ways)):
            return cls(by_letters, by_letters)
        return cls(by_letters, min(Levenshtein.normalized_distance(own, way) for way in ways))

    @property
    def mean(self) -> float:
        return (self.by_letters + self.by_phones) / 2


class Part(NamedTuple):
    """Some heard words, and the words of a term that stand for them."""

    heard: str
    listed: str
    stem: str  # what stays of the listed words
    ending: str  # what stays of the heard ones

    @property
    def said(self) -> str:
        return self.stem + self.ending

    @property
    def changes(self) -> bool:
        return heard_letters(self.heard) != heard_letters(self.said)

    def distance(self, sounds: Sounds) -> Distance:
        return Distance.of(self.heard[: len(self.heard) - len(self.ending)], self.stem, sounds)


class _Words(NamedTuple):
    text: str
    spans: Sequence[Span]

    def cut(self, place: int) -> tuple["_Words", "_Words"]:
        return _Words(self.text, self.spans[:place]), _Words(self.text, self.spans[place:])

    def __str__(self) -> str:
        return self.text[self.spans[0][0] : self.spans[-1][1]]

    def without_each(self) -> Iterator[tuple[str, str]]:
        """Yield each of several words, with the others."""
        words = [self.text[first:last] for first, last in self.spans]
        for place in range(len(words)) if words[1:] else ():
            yield words[place], " ".join(words[:place] + words[place + 1 :])


def _edits(heard: object, listed: object, sounds: Sounds) -> tuple[int, int]:
    texts = str(heard), str(listed)
    own, ways = sounds.of(texts[0])[0], sounds.of(texts[1])
    by_phones = min(Levenshtein.distance(own, way) for way in ways)
    return by_phones, Levenshtein.distance(*map(sounds.letters, texts))


def _paired(heard: _Words, listed: _Words, sounds: Sounds) -> Iterator[tuple[_Words, _Words]]:
    """Cut both texts at each word boundary that they share."""
    cuts = [
        list(zip(heard.cut(ours), listed.cut(theirs), strict=True))
        for ours in range(1, len(heard.spans))
        for theirs in range(1, len(listed.spans))
    ]
    costs = [sum(_edits(*pair, sounds)[0] for pair in cut) for cut in cuts]
    if not cuts or min(costs) > _edits(heard, listed, sounds)[0] + SLACK:
        yield heard, listed
        return
    for pair in cuts[costs.index(min(costs))]:
        yield from _paired(*pair, sounds)


def _inflected(heard: _Words, listed: _Words, sounds: Sounds) -> Part:
    """Give the last listed word the ending that was said."""
    text, term = str(heard), str(listed)
    ours, theirs = (str(each.cut(-1)[1]) for each in (heard, listed))
    before = term.removesuffix(theirs)
    if sounds.inflection.may_be_form(ours, theirs):
        shared = Prefix.similarity(ours.lower(), theirs.lower())
        return Part(text, term, before + theirs[:shared], ours[shared:].lower())
    forms = {(theirs, ""): None} | dict.fromkeys(sounds.inflection.forms(theirs, ours))
    parts = [
        Part(text, term, before + stem, ending)
        for stem, ending in forms
        if not (stem.endswith("x") and ending.startswith("s"))  # that is the x, spelt as ks
    ]
    if len(parts) == 1:
        return parts[0]
    return min(
        parts, key=lambda p: (_edits(text, p.said, sounds), Levenshtein.distance(text, p.said))
    )


def _accounts_for(part: Part, heard: _Words, listed: _Words | None, sounds: Sounds) -> bool:
    distance = part.distance(sounds)
    only_takes_away = sounds.letters(part.said) in sounds.letters(part.heard)
    if distance.by_phones and (distance.mean > MAX_DISTANCE or only_takes_away):
        return False
    edits = _edits(part.heard, part.said, sounds)
    for word, others in heard.without_each():
        without = _edits(others, part.said, sounds)
        # A particle is so short that it fits anywhere, unless the term must have all its sounds.
        is_particle = sounds.everyday.zipf(word) >= FUNCTION_WORD and not sounds.is_chinese
        phones = len(sounds.of(word)[0]) - (sounds.language == "en")  # English vowels blur
        if without <= edits or (
            is_particle and distance.by_phones and without[0] < edits[0] + phones
        ):
            return False
    fewer = (others for _, others in listed.without_each()) if listed else ()
    return all(_edits(part.heard, others, sounds) > edits for others in fewer)


def alike_parts(heard: str, wanted: str, sounds: Sounds) -> list[Part]:
    """Pair the words of two texts, and return the pairs that sound alike."""
    ours, theirs = (_Words(text, word_spans(text, sounds.language)) for text in (heard, wanted))

    def without_strays(own: _Words, listed: _Words) -> Part:
        cuts = (half for place in range(1, len(own.spans)) for half in own.cut(place))
        nearest = min([own, *cuts], key=lambda each: _edits(each, listed, sounds))
        return Part(str(nearest), str(listed), str(listed), "")

    parts = (without_strays(*pair) for pair in _paired(ours, theirs, sounds))
    return [part for part in parts if min(part.distance(sounds)) <= MAX_DISTANCE]


def parts_of(
    heard: str, spelling: str, sounds: Sounds, inflects: bool = True, has_words: bool = True
) -> list[Part] | None:
    """Pair heard words with those of a term. Return None if it would drop or add a word.

    A spelling that only gives the term's sound may have syllables, in place of words.
    """
    ours, theirs = (_Words(text, word_spans(text, sounds.language)) for text in (heard, spelling))
    if not (ours.spans and theirs.spans):
        return None
    parts = []
    for own, listed in _paired(ours, theirs, sounds):
        part = Part(str(own), str(listed), str(listed), "")
        if inflects and (has_words or listed.spans[-1] == theirs.spans[-1]):
            part = _inflected(own, listed, sounds)
        if not _accounts_for(part, own, listed if has_words else None, sounds):
            return None
        parts.append(part)
    return parts


def with_endings(spelling: str, parts: Sequence[Part]) -> str:
    written = ""
    for part in parts:
        before, _, spelling = spelling.partition(part.listed)
        written += before + part.said
    return written + spelling
