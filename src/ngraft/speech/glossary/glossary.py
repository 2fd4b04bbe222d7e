"""A decoder's terms, made ready for each language that it hears."""

import logging
from collections.abc import Collection, Sequence
from copy import copy
from functools import cache
from typing import Self

from ngraft.speech.glossary.boosting import boosted, hinted
from ngraft.speech.glossary.index import TermIndex, variants_of
from ngraft.speech.glossary.recovery import Recovery
from ngraft.speech.glossary.sounds import Sounds
from ngraft.speech.glossary.verifier import TermVerifier
from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.speech.revision.draft import Unit
from ngraft.speech.scoring.boost import TermBooster
from ngraft.speech.scoring.everyday_rule import EverydayRule
from ngraft.speech.scoring.words import DomainScorer
from ngraft.text.normalize.letters import chinese_script
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.term_lists.entry import Entry
from ngraft.util.notes import note

log = logging.getLogger(__name__)
SHOWN_TERMS = 30


def _named(terms: Sequence[str]) -> str:
    more = f" and {len(terms) - SHOWN_TERMS:,} more" if terms[SHOWN_TERMS:] else ""
    return ", ".join(terms[:SHOWN_TERMS]) + more


class Glossary:
    """Never changes, so threads can share one. `plus` makes another."""

    def __init__(self, model: AdaptedModel) -> None:
        """Make one with no terms. The model lends its lexicon, its wording and its n-grams."""

        @cache
        def sounds(language: str) -> Sounds:
            if language == model.language:
                return Sounds(Normalizer.of(model.wording), model.lexicon_file)
            return Sounds(Normalizer(language), None)

        @cache
        def rule(language: str) -> EverydayRule:
            has_ngrams = language == model.language and model.ngram_file
            return EverydayRule(language, DomainScorer.of(model) if has_ngrams else None)

        self.sounds = sounds
        self.rule = rule
        self._hints = {model.language: [term.written for term in model.terms if term.use == "hint"]}
        self.entries: dict[str, Entry] = {}
        self._earlier: Glossary | None = None
        self._indexes: dict[str, TermIndex] = {}
        self._boosters: dict[str, TermBooster] = {}

    @classmethod
    def of(cls, model: AdaptedModel, listed: Sequence[Entry], with_keywords: bool = True) -> Self:
        """Return the model's own terms and the listed ones."""
        glossary = cls(model).plus(model.entries(with_keywords)).plus(listed)
        if listed:
            glossary.report_everyday_terms(model.language)
        return glossary

    def __bool__(self) -> bool:
        return bool(self.entries)

    @property
    def chinese_script(self) -> str | None:
        return chinese_script(list(self.entries))

    def plus(self, entries: Sequence[Entry]) -> Self:
        """Return a glossary with these entries too. Those of one term merge."""
        if not entries:
            return self
        more = copy(self)
        added = {entry.term.casefold() for entry in entries}
        earlier = {term.casefold(): entry for term, entry in self.entries.items()}
        entries = [each.with_earlier(earlier.get(each.term.casefold())) for each in entries]
        kept = {term: each for term, each in self.entries.items() if term.casefold() not in added}
        more.entries = {entry.term: entry for entry in entries} | kept
        more._earlier = self
        more._indexes = {}
        more._boosters = {}
        return more

    def index(self, language: str) -> TermIndex:
        if language not in self._indexes:
            earlier = self._earlier.index(language).variants if self._earlier else ()
            kept = [each for each in earlier if self.entries.get(each.entry.term) is each.entry]
            done = {each.entry.term for each in kept}
            new = (entry for term, entry in self.entries.items() if term not in done)
            variants = [v for entry in new for v in variants_of(entry, self.sounds(language))]
            self._indexes[language] = TermIndex([*variants, *kept])
        return self._indexes[language]

    def booster(self, language: str) -> TermBooster | None:
        hints = self._hints.get(language, [])
        if (self or hints) and language not in self._boosters:
            variants = self.index(language).variants if self else []
            sounds = self.sounds(language)
            listed = [each for variant in variants for each in boosted(variant, sounds)]
            self._boosters[language] = TermBooster([*listed, *hinted(hints, sounds)])
        return self._boosters.get(language)

    def prepare(self, language: str) -> None:
        """Do now the work that the first terms would wait for."""
        self.rule(language)
        _ = self.sounds(language).of_everyday_words
        if self:
            self.index(language)

    def report_everyday_terms(self, language: str, only: Collection[Entry] = ()) -> None:
        """Say which terms sound like everyday words, and what follows from that."""
        if not self.sounds(language).everyday.are_known:
            log.warning(
                f"The everyday words of the language {language} are not known, so a term is "
                "written only where the audio prefers it. A weight above 1 lifts that."
            )
        entries = (v.entry for v in self.index(language).variants if v.is_everyday)
        named = {entry.term for entry in only}
        alike = {entry.term: entry for entry in entries if not only or entry.term in named}
        if wary := [t for t, entry in alike.items() if not entry.is_raised and not t.islower()]:
            note(
                f"These terms sound like everyday words: {_named(wary)}. They are written only "
                "where the recogniser heard a name, or the domain's model prefers them. To write "
                "one always, give it a weight above 1."
            )
        if raised := [t for t, entry in alike.items() if entry.is_raised and not t.islower()]:
            log.warning(
                f"With their weights above 1, these terms replace the everyday words that sound "
                f"the same: {_named(raised)}."
            )

    def revise(
        self, units: Sequence[Unit], language: str, verifier: TermVerifier | None
    ) -> list[Unit]:
        """Return a draft with the terms that were said in it, which no later edit may touch."""
        if not (self and units):
            return list(units)
        rule = self.rule(language)
        return Recovery(
            units, self.index(language), self.sounds(language), rule, verifier
        ).revised()
