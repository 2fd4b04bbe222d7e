"""Giving one draft the terms that were said in it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ngraft.speech.fusion.draft import Unit, in_place_of
from ngraft.speech.fusion.everyday_rule import EverydayRule, plain_words
from ngraft.speech.fusion.scoring import ends_sentence
from ngraft.speech.glossary.index import TermIndex
from ngraft.speech.glossary.judging import Candidate, Judge, apart
from ngraft.speech.glossary.matches import Match, matches_in, rival_matches
from ngraft.speech.glossary.odds import Likeness, list_odds
from ngraft.speech.glossary.sounds import Sounds

SAME_SOUND = 0.12  # phones this near cannot be told apart by ear
KNOWN_WORD = 4.0  # a listed word of this Zipf frequency needs no help to be heard
MIN_TELLING_LETTERS = 3


@dataclass(frozen=True)
class Recovery:
    units: Sequence[Unit]
    index: TermIndex
    sounds: Sounds
    rule: EverydayRule
    judge: Judge | None  # without one, only words that sound just like a term become it

    @cached_property
    def _words(self) -> list[str]:
        return [unit.text.strip() or " " for unit in self.units]

    def _has_evidence(self, match: Match) -> bool:
        place = self._words, match.start, match.stop
        is_name = self.rule.is_written_as_name(*place) and not match.entry.term.islower()
        return (
            match.entry.is_raised or is_name or self.rule.domain_prefers(*place, match.entry.term)
        )

    def _is_allowed(self, match: Match) -> bool:
        """Whether the term may replace these words. For everyday ones, the audio is not enough."""
        everyday = self.rule.everyday
        near = match.near
        heard = plain_words(match.heard.words + match.heard.ending)
        if not everyday.has_each(heard) or match.heard.words == match.entry.term:
            return True
        if near.variant.is_everyday:
            # A rare word that Whisper has misheard is no other word's homophone.
            is_itself = KNOWN_WORD - everyday.zipf(match.entry.term) > 0 and everyday.has(
                [match.entry.term]
            )
            is_homophone = near.by_phones <= SAME_SOUND or not is_itself
        else:
            is_homophone = near.by_phones <= SAME_SOUND and everyday.has(heard)
        return not is_homophone or self._has_evidence(match)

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

    def _rival_gains(self, matches: Sequence[Match]) -> Iterator[float]:
        """Yield by how much the recogniser's other hypotheses are nearer to each match's term."""
        ours = defaultdict[tuple[str, int], float](lambda: 1.0)
        theirs = ours.copy()
        rivals = self.judge.rivals if self.judge else ()
        others = rival_matches(self.units, rivals, self.index, self.sounds)
        for nearest, found in ((ours, matches), (theirs, others)):
            for match in found:
                for place in range(match.start, match.stop):
                    key = match.entry.term, place
                    nearest[key] = min(nearest[key], match.near.distance)
        for match in matches:
            keys = [(match.entry.term, place) for place in range(match.start, match.stop)]
            yield max(min(ours[key] for key in keys) - min(theirs[key] for key in keys), 0)

    def candidates(self) -> Iterator[Candidate]:
        zipf = self.rule.everyday.zipf
        matches = matches_in(self.units, self.index, self.sounds)
        for match, rival_gain in zip(matches, self._rival_gains(matches), strict=True):
            rarest = min(map(zipf, plain_words(match.heard.words)), default=0)
            likeness = Likeness.of(match, self.units[match.start : match.stop], rarest, rival_gain)
            by_list = list_odds(self.index.terms, match.entry.weight)
            for spelling in self._spellings(match):
                candidate = Candidate(match, spelling, likeness, by_list)
                if (_is_same(match) or candidate.is_worth_a_trial) and self._is_allowed(match):
                    yield candidate

    def chosen(self) -> list[Candidate]:
        candidates = list(self.candidates())
        same = [each for each in candidates if _is_same(each.match)]
        same.sort(key=lambda each: _precedence(each.match))
        # Only a longer term may take words that are a term already.
        lengths = {
            place: len(each.match.near.variant.letters)
            for each in apart(same, 0)
            for place in range(each.match.start, each.match.stop)
        }
        others = [
            each
            for each in candidates
            if not _is_same(each.match)
            and all(
                len(each.match.near.variant.letters) >= lengths[place] + MIN_TELLING_LETTERS
                and each.match.stop - each.match.start > 1
                for place in range(each.match.start, each.match.stop)
                if place in lengths
            )
        ]
        agreed = self.judge.accepted(self.units, others) if self.judge else []
        return apart([*agreed, *same], 0)

    def revised(self) -> list[Unit]:
        revised: list[Unit] = []
        done = 0
        for match in (each.match for each in self.chosen()):
            old = self.units[match.start : match.stop]
            text = self._written(match)
            if text != "".join(unit.text for unit in old):
                new = (
                    self.judge.listener.units(text, old[0].segment)
                    if self.judge
                    else [Unit(text, ())]
                )
                logp = sum(unit.logp for unit in old) / len(new)
                old = in_place_of(old, [replace(unit, logp=logp) for unit in new])
            revised += self.units[done : match.start]
            revised += (replace(unit, is_fixed=True, is_term=True) for unit in old)
            done = match.stop
        return [*revised, *self.units[done:]]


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
