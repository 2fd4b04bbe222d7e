"""Giving one draft the terms that were said in it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ngraft.speech.glossary.contrasts import has_other_number, is_opposite
from ngraft.speech.glossary.index import TermIndex
from ngraft.speech.glossary.matches import Match, matches_in, rival_matches
from ngraft.speech.glossary.odds import (
    LEAD_OF_KNOWN_WORDS,
    LEAD_OF_OTHER_WORDS,
    MatchFeatures,
    list_odds,
)
from ngraft.speech.glossary.sounds import Sounds
from ngraft.speech.glossary.verifier import TermEdit, TermVerifier
from ngraft.speech.revision.draft import Unit
from ngraft.speech.revision.forced import respelt
from ngraft.speech.revision.trials import apart
from ngraft.speech.scoring.everyday_rule import EverydayRule, plain_words
from ngraft.speech.scoring.words import ends_sentence
from ngraft.text.everyday import COMMON_WORD, EVERYDAY_WORD, RAREST_LOADED, VERY_COMMON_WORD

SAME_SOUND = 0.12  # phones this near cannot be told apart by ear
MIN_TELLING_LETTERS = 3


@dataclass(frozen=True)
class Recovery:
    units: Sequence[Unit]
    index: TermIndex
    sounds: Sounds
    rule: EverydayRule
    verifier: TermVerifier | None  # without one, only words that sound just like a term become it

    @cached_property
    def _words(self) -> list[str]:
        return [unit.text.strip() or " " for unit in self.units]

    def _is_commonest(self, match: Match) -> bool:
        """Whether the match is one very common word. Doubt of "Okay" is only about its spelling."""
        return self.rule.everyday.zipf(match.heard.words + match.heard.ending) >= VERY_COMMON_WORD

    def _has_evidence(self, match: Match) -> bool:
        place = self._words, match.start, match.stop
        is_name = self.rule.is_written_as_name(*place)
        if not match.near.by_letters:
            is_name &= not match.entry.term.islower()  # or it would only lose its capital
        elif match.heard.words.isupper():
            is_name &= not self._is_commonest(match)  # "OK" always has its capitals
        return (
            match.entry.is_raised or is_name or self.rule.domain_prefers(*place, match.entry.term)
        )

    def _is_allowed(self, match: Match) -> bool:
        """Whether the term may replace these words. For everyday ones, the audio is not enough."""
        everyday = self.rule.everyday
        near = match.near
        if has_other_number(match.heard.words, near.variant.spelling) and near.by_phones:
            return False
        if is_opposite(match.letters, near.variant.letters):
            return False
        heard = plain_words(match.heard.words + match.heard.ending)
        is_plain = match.heard.words[0].isalnum() and everyday.has_each(heard)
        if not is_plain or match.heard.words == match.entry.term:
            return True
        if near.by_phones <= SAME_SOUND:
            is_homophone = near.variant.is_everyday or everyday.has(heard)
        else:
            # "floor" may be a misheard "flow", which is no more "Phlo" for that.
            is_rare_word = EVERYDAY_WORD <= everyday.zipf(match.entry.term) < COMMON_WORD
            is_homophone = near.variant.is_everyday and not is_rare_word
        return not (is_homophone or self._is_commonest(match)) or self._has_evidence(match)

    def _written(self, match: Match) -> str:
        """Return the term with the words' ending and marks, and the capital of a sentence."""
        term = match.entry.term
        starts_sentence = not match.start or ends_sentence(self._words[match.start - 1])
        if starts_sentence and match.heard.words[0].isupper() and term.split()[0].islower():
            term = term[0].upper() + term[1:]
        return match.heard.with_words(term)

    def _spellings(self, match: Match) -> list[str]:
        """Return the term, and the way to say it that the words are like."""
        spelling = match.near.variant.spelling
        if spelling != match.entry.term and match.heard.words[0].isupper():
            spelling = spelling.title()
        return list(dict.fromkeys([spelling, match.entry.term]))

    def _needed_lead(self, match: Match, spelling: str) -> float:
        """Return by how many nats the recogniser must prefer its own words to keep them."""
        if match.entry.is_raised or len(match.heard.words.split()) != len(spelling.split()):
            return math.inf
        words = plain_words(f"{match.heard.words} {spelling}")
        are_known = min(map(self.rule.everyday.zipf, words), default=0) >= RAREST_LOADED
        return LEAD_OF_KNOWN_WORDS if are_known else LEAD_OF_OTHER_WORDS

    def _rival_gains(self, matches: Sequence[Match]) -> Iterator[float]:
        """Yield by how much the recogniser's other hypotheses are nearer to each match's term."""
        ours = defaultdict[tuple[str, int], float](lambda: 1.0)
        theirs = ours.copy()
        rivals = self.verifier.rivals if self.verifier else ()
        others = rival_matches(self.units, rivals, self.index, self.sounds)
        for nearest, found in ((ours, matches), (theirs, others)):
            for match in found:
                for place in match.places:
                    key = match.entry.term, place
                    nearest[key] = min(nearest[key], match.near.distance)
        for match in matches:
            keys = [(match.entry.term, place) for place in match.places]
            yield max(min(ours[key] for key in keys) - min(theirs[key] for key in keys), 0)

    def candidates(self) -> Iterator[TermEdit]:
        zipf = self.rule.everyday.zipf
        matches = matches_in(self.units, self.index, self.sounds)
        spelt_as_terms = {m.places for m in matches if not (m.near.by_letters or m.heard.ending)}
        for match, rival_gain in zip(matches, self._rival_gains(matches), strict=True):
            if match.near.by_letters and match.places in spelt_as_terms:
                continue
            rarest = min(map(zipf, plain_words(match.heard.words)), default=0)
            likeness = MatchFeatures.of(
                match, self.units[match.start : match.stop], rarest, rival_gain
            )
            by_list = list_odds(self.index.terms, match.entry.weight)
            for spelling in self._spellings(match):
                lead = self._needed_lead(match, spelling)
                text = match.heard.with_words(spelling)
                candidate = TermEdit(match.start, match.stop, text, match, likeness, by_list, lead)
                is_likely = self.verifier and self.verifier.is_worth_a_trial(candidate)
                if (_is_same(match) or is_likely) and self._is_allowed(match):
                    yield candidate

    def chosen(self) -> list[TermEdit]:
        candidates = list(self.candidates())
        same = [each for each in candidates if _is_same(each.match)]
        same.sort(key=lambda each: _precedence(each.match))
        taken = {place: each.match for each in apart(same, 0) for place in each.match.places}
        others = [
            each
            for each in candidates
            if not _is_same(each.match)
            and all(_outgrows(each.match, taken[n]) for n in each.match.places if n in taken)
        ]
        agreed = self.verifier.accepted(self.units, others) if self.verifier else []
        return apart([*agreed, *same], 0)

    def revised(self) -> list[Unit]:
        revised: list[Unit] = []
        done = 0
        for match in (each.match for each in self.chosen()):
            scorer = self.verifier.scorer if self.verifier else None
            new = respelt(self.units[match.start : match.stop], self._written(match), scorer)
            revised += self.units[done : match.start]
            revised += (replace(unit, is_fixed=True, is_term=True) for unit in new)
            done = match.stop
        return [*revised, *self.units[done:]]


def _outgrows(match: Match, term: Match) -> bool:
    """Whether a match may take words that are a term already, as a full name takes a first one."""
    more_letters = len(match.near.variant.letters) - len(term.near.variant.letters)
    return len(match.places) > len(term.places) and more_letters >= MIN_TELLING_LETTERS


def _is_same(match: Match) -> bool:
    """Whether the recogniser has itself written the term's sounds, so that the audio agrees."""
    is_guessed_plural = match.heard.ending.isalpha() and match.near.by_letters
    return not match.near.by_phones and not is_guessed_plural


def _precedence(match: Match) -> tuple[int, float, int, bool]:
    """The longest run first, then the nearest spelling, then the one in the same letter case."""
    return (
        match.start - match.stop,
        match.near.by_letters,
        len(match.heard.ending),
        match.heard.words != match.entry.term,
    )
