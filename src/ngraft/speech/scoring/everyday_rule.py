"""When a term may take the place of an everyday word that sounds the same."""

from collections.abc import Sequence
from itertools import chain

import regex

from ngraft.speech.scoring.words import START, DomainScorer, WordModel, ends_sentence
from ngraft.text.everyday import CAPITALISING_LANGUAGES, FUNCTION_WORD, EverydayWords

CONTEXT = 2  # words on each side
MIN_ATTRACTION = 0.5  # nats by which a neighbour must make the term likelier
MIN_CASE_ADVANTAGE = 2.0
WORD = regex.compile(r"[\p{L}\p{M}\p{N}]+(?:['’][\p{L}]+)*")
OPENS_QUOTE = regex.compile(r"[\"“„«'‘(\[—–-]")


def plain_words(text: str) -> list[str]:
    return [word.removesuffix("'s").removesuffix("’s") for word in WORD.findall(text)]


def _attractions(
    model: WordModel, before: Sequence[str], own: Sequence[str], after: Sequence[str]
) -> list[float]:
    """Return how much likelier the words are for their left neighbours, and make their right."""
    history = model.read(before)[1]
    sides = [model.step(history, own[0])[0] - model.step((), own[0])[0]]
    if after and after[0] != START:
        history = model.read(own, history)[1]
        sides.append(model.step(history, after[0])[0] - model.step((), after[0])[0])
    return sides


class EverydayRule:
    def __init__(self, language: str, scorer: DomainScorer | None) -> None:
        self.everyday = EverydayWords(language)
        self._capitals_tell = language not in CAPITALISING_LANGUAGES
        self._scorer = scorer

    def is_written_as_name(self, words: Sequence[str], start: int, stop: int) -> bool:
        """Whether the recogniser gave the words a capital that no sentence's start explains."""
        before = words[start - 1] if start else "."
        opens = ends_sentence(before) or before.endswith(":") or OPENS_QUOTE.match(words[start])
        for place, word in enumerate(plain_words(" ".join(words[start:stop]))):
            if any(map(str.isupper, word[1:])):
                return True
            is_telling = self._capitals_tell and self.everyday.zipf(word) < FUNCTION_WORD
            if word[0].isupper() and is_telling and (place or not opens):
                return True
        return False

    def domain_prefers(self, words: Sequence[str], start: int, stop: int, term: str) -> bool:
        """Whether the domain's model has met the term among these neighbours, and prefers it."""
        if not (scorer := self._scorer):
            return False

        def spoken(written: Sequence[str]) -> list[str]:
            return list(chain.from_iterable(map(scorer.spoken, written)))

        before = [START] * (start < CONTEXT) + spoken(words[max(start - CONTEXT, 0) : start])
        heard = spoken(words[start:stop])
        after = [word for word in heard if word == START] + spoken(words[stop : stop + CONTEXT])
        heard, own = ([w for w in each if w != START] for each in (heard, spoken(term.split())))
        if not (heard and own):
            return False
        general = scorer.base or scorer.adapted
        advantage = scorer.adapted.read([*own, *after], scorer.adapted.read(before)[1])[0]
        advantage -= general.read([*heard, *after], general.read(before)[1])[0]
        sides = zip(
            _attractions(scorer.adapted, before, own, after),
            _attractions(general, before, heard, after),
            strict=True,
        )
        attracts = [ours > max(theirs, 0) + MIN_ATTRACTION for ours, theirs in sides]
        if own == heard:  # the model has no capitals, so only the neighbours can tell
            return all(attracts) and advantage > MIN_CASE_ADVANTAGE
        return any(attracts) and advantage > 0

    def allows_form(self, words: Sequence[str], start: int, stop: int, form: str) -> bool:
        """Whether words may get the written form that the domain's text has for them."""
        return (
            not self.everyday.has_each(plain_words(" ".join(words[start:stop])))
            or any(map(str.isdigit, form))
            or self.is_written_as_name(words, start, stop)
            or self.domain_prefers(words, start, stop, form)
        )
