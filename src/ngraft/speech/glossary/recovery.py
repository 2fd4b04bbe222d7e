"""Giving one draft the terms that were said in it."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ngraft.speech.glossary.contrasts import has_other_number, is_opposite
from ngraft.speech.glossary.index import TermIndex
from ngraft.speech.glossary.matches import Match, matches_in, rival_matches
from ngraft.speech.glossary.odds import MatchFeatures, list_odds
from ngraft.speech.glossary.parts import MAX_DISTANCE, Part
from ngraft.speech.glossary.runs import Heard
from ngraft.speech.glossary.sounds import Sounds, heard_letters
from ngraft.speech.glossary.verifier import ChangedPart, TermEdit, TermVerifier
from ngraft.speech.revision.draft import Unit, doubt
from ngraft.speech.revision.forced import respelt
from ngraft.speech.revision.trials import apart
from ngraft.speech.scoring.everyday_rule import EverydayRule, plain_words
from ngraft.speech.scoring.words import ends_sentence
from ngraft.text.everyday import COMMON_WORD, EVERYDAY_WORD, VERY_COMMON_WORD

SAME_SOUND = 0.12  # phones this near cannot be told apart by ear
ALIKE_SOUND = 0.15
NEAR_SOUND = 0.3
MIN_TELLING_LETTERS = 3
SURE_DOUBT = -3.0
SURE_REACH = 0.4  # only a term this near is tried against words that the recogniser is sure of
# The recogniser's own words stay if it prefers them by so many nats. Among words that it knows,
# such as Daniel and Danielle, its preference comes from the audio.
LEAD_OF_KNOWN_WORDS = 2.0
LEAD_OF_HOMOPHONES = 5.0
LEAD_OF_OTHER_WORDS = 9.0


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

    def _is_commonest(self, words: str) -> bool:
        """Whether it is one very common word. Doubt of "Okay" is only about its spelling."""
        return self.rule.everyday.zipf(words) >= VERY_COMMON_WORD

    def _is_too_common(self, part: Part) -> bool:
        """Whether the heard words are so common that the audio alone may not replace them."""
        zipf = self.rule.everyday.zipf
        heard, said = (min(map(zipf, plain_words(t)), default=0) for t in (part.heard, part.said))
        is_far = part.distance(self.sounds).by_phones > NEAR_SOUND
        if heard >= VERY_COMMON_WORD and (is_far or len(plain_words(part.heard)) == 1):
            return True
        is_guess = part.said != part.listed and self.sounds.language != "en"
        return heard >= COMMON_WORD and (is_guess or (is_far and said >= COMMON_WORD))

    def _has_evidence(self, match: Match) -> bool:
        place = self._words, match.start, match.stop
        is_name = self.rule.is_written_as_name(*place)
        if not match.changes:
            is_name &= not match.entry.term.islower()  # or it would only lose its capital
        elif match.heard.words.isupper():
            is_name &= not self._is_commonest(match.heard.words)  # "OK" always has its capitals
        return (
            match.entry.is_raised or is_name or self.rule.domain_prefers(*place, match.entry.term)
        )

    def _is_allowed(self, match: Match) -> bool:
        """Whether the term may replace these words. For everyday ones, the audio is not enough."""
        everyday = self.rule.everyday
        words, variant = match.heard.words, match.variant
        if has_other_number(words, variant.spelling) and match.distance.by_phones:
            return False
        loses_number = any(map(str.isdigit, words)) and variant.spelling.replace(" ", "").isalpha()
        if loses_number and match.distance.by_phones > SAME_SOUND:
            return False
        if any(is_opposite(heard_letters(p.heard), heard_letters(p.said)) for p in match.changes):
            return False
        heard = plain_words(words)
        if words == match.written or not words[0].isalnum():
            return True
        common = [part for part in match.changes if self._is_too_common(part)]
        if common and variant.spelling == match.entry.term and not self.sounds.is_chinese:
            return self._has_evidence(match)
        if not everyday.has_each(heard):
            return True
        if self.sounds.is_chinese:  # most of its words have homophones, which only context parts
            is_homophone = everyday.zipf(words) >= COMMON_WORD
        elif match.distance.by_phones <= SAME_SOUND:
            is_homophone = variant.is_everyday or everyday.has(heard)
        else:
            # "floor" may be a misheard "flow", which is no more "Phlo" for that.
            is_rare_word = EVERYDAY_WORD <= everyday.zipf(match.entry.term) < COMMON_WORD
            is_homophone = variant.is_everyday and not is_rare_word
        return not (is_homophone or self._is_commonest(words)) or self._has_evidence(match)

    def _needs_preference(self, match: Match) -> bool:
        is_protected = self.rule.everyday.are_known or match.entry.is_raised
        return not is_protected and match.heard.words != match.written

    def _context_tells(self, match: Match) -> bool:
        """Whether the recogniser knows both spellings, as of Taylor and Tailor, and can choose."""
        words = plain_words(f"{match.heard.words} {match.written}")
        can_tell = self.verifier and self.verifier.weights.trusts_lead
        is_forced = match.entry.is_raised or match.variant.spelling != match.entry.term
        return bool(can_tell) and not is_forced and all(map(self.rule.everyday.knows, words))

    def _is_same(self, match: Match) -> bool:
        """Whether the recogniser has itself written the term's sounds, so that the audio agrees."""
        if match.distance.by_phones or self._needs_preference(match):
            return False
        if match.heard.words.casefold() == match.spelling.casefold():
            return True
        if match.entry.weight < 1 and self.verifier:
            return False
        if self.sounds.language == "en":
            return not (match.changes and (match.is_inflected or self._context_tells(match)))
        is_known = self.sounds.is_chinese or self.rule.everyday.knows(match.heard.words)
        return match.entry.is_raised or not is_known  # these phones are too rough to do more

    def _written(self, match: Match) -> str:
        """Return the term with the words' endings and marks, and the capital of a sentence."""
        term = match.written
        starts_sentence = not match.start or ends_sentence(self._words[match.start - 1])
        if starts_sentence and match.heard.words[0].isupper() and term.split()[0].islower():
            term = term[0].upper() + term[1:]
        return match.heard.with_words(term)

    def _spellings(self, match: Match) -> list[str]:
        """Return the term, and the way to say it that the words are like."""
        spelling = match.spelling
        if spelling != match.written and match.heard.words[0].isupper():
            spelling = spelling.title()
        return list(dict.fromkeys([spelling, match.written]))

    def _change(self, match: Match, part: Part) -> ChangedPart:
        ours, theirs = plain_words(part.heard), plain_words(part.said)
        are_known = all(map(self.rule.everyday.knows, ours + theirs))
        # Between spellings of one sound, its preference says nothing of the audio.
        is_spelling = len(ours) != len(theirs) or match.distance.by_phones <= ALIKE_SOUND
        if match.entry.is_raised or (is_spelling and not are_known):
            return ChangedPart(part.heard, part.said, math.inf)
        if are_known and not match.distance.by_phones and self.sounds.language == "en":
            return ChangedPart(part.heard, part.said, LEAD_OF_HOMOPHONES)
        is_plain = are_known and len(ours) == len(theirs) and not self.sounds.is_chinese
        return ChangedPart(
            part.heard, part.said, LEAD_OF_KNOWN_WORDS if is_plain else LEAD_OF_OTHER_WORDS
        )

    def _changes(self, match: Match, spelling: str) -> list[ChangedPart]:
        parts = match.changes
        if not parts or spelling.casefold() != match.spelling.casefold():
            parts = [Part(match.heard.words, spelling, spelling, "")]
        return [self._change(match, part) for part in parts]

    def _reach(self, run: Heard) -> float:
        has_doubts = self.verifier and self.verifier.weights.trusts_lead
        is_sure = has_doubts and doubt(self.units[run.start : run.stop]) < SURE_DOUBT
        return SURE_REACH if is_sure or not self.verifier else MAX_DISTANCE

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
                    nearest[key] = min(nearest[key], match.distance.mean)
        for match in matches:
            keys = [(match.entry.term, place) for place in match.places]
            yield max(min(ours[key] for key in keys) - min(theirs[key] for key in keys), 0)

    def candidates(self) -> Iterator[TermEdit]:
        zipf = self.rule.everyday.zipf
        matches = matches_in(self.units, self.index, self.sounds, self._reach)
        forms_of_terms = {match.heard for match in matches if not match.changes}
        for match, rival_gain in zip(matches, self._rival_gains(matches), strict=True):
            if match.changes and match.heard in forms_of_terms:
                continue
            changed = [word for part in match.changes for word in plain_words(part.heard)]
            rarest = min(map(zipf, changed or plain_words(match.heard.words)), default=0)
            own = self.units[match.start : match.stop]
            likeness = MatchFeatures.of(match, own, rarest, rival_gain)
            by_list = list_odds(self.index.terms, match.entry.weight)
            for spelling in self._spellings(match):
                candidate = TermEdit(
                    match.start,
                    match.stop,
                    match.heard.with_words(spelling),
                    match,
                    likeness,
                    by_list,
                    self._changes(match, spelling),
                    self._needs_preference(match),
                )
                is_likely = self.verifier and self.verifier.is_worth_a_trial(candidate)
                if (self._is_same(match) or is_likely) and self._is_allowed(match):
                    yield candidate

    def chosen(self) -> list[TermEdit]:
        candidates = list(self.candidates())
        same = [each for each in candidates if self._is_same(each.match)]
        same.sort(key=lambda each: _precedence(each.match))
        taken = {place: each.match for each in apart(same, 0) for place in each.match.places}
        others = [
            each
            for each in candidates
            if not self._is_same(each.match)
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
    more_letters = len(match.variant.letters) - len(term.variant.letters)
    return len(match.places) > len(term.places) and more_letters >= MIN_TELLING_LETTERS


def _precedence(match: Match) -> tuple[int, float, bool, bool]:
    """The longest run first, then the nearest spelling, then the one in the same letter case."""
    return (
        -len(match.heard.words),
        match.distance.by_letters,
        match.is_inflected,
        match.heard.words != match.written,
    )
