"""Writing a transcript's words as the domain writes them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ngraft.speech.fusion.draft import Listener, Unit, in_place_of
from ngraft.speech.fusion.everyday_rule import EverydayRule
from ngraft.speech.fusion.scoring import DomainScorer
from ngraft.text.terms import Respeller, Term

SPACED_WORD = re.compile(r"(\s*)(\S+)")


class WrittenForms:
    def __init__(self, terms: Sequence[Term], scorer: DomainScorer) -> None:
        normalizer = scorer.normalizer
        rule = EverydayRule(normalizer.language, scorer)
        self._respeller = Respeller(terms, normalizer, rule.allows_form)
        self._letters = normalizer.orthography.letters
        own = (term.written for term in reversed(terms) if not rule.everyday.has([term.written]))
        self.of_words = {written.lower(): written for written in own}

    def _spans(self, words: Sequence[str]) -> list[tuple[int, int, str]]:
        if self._letters.chinese:
            words = list(map(self._letters.write, words))
        return self._respeller.spans(words)

    def in_text(self, text: str) -> str:
        found = SPACED_WORD.findall(text)
        spans = self._spans([word for _, word in found])
        return (
            "".join(found[start][0] + form for start, _, form in spans) + text[len(text.rstrip()) :]
        )

    def in_units(self, units: Sequence[Unit], listener: Listener) -> list[Unit]:
        written: list[Unit] = []
        for start, stop, form in self._spans([unit.text.strip() or " " for unit in units]):
            own = units[start:stop]
            text = own[0].text.removesuffix(own[0].text.lstrip()) + form
            is_fixed = any(unit.is_term for unit in own)
            if is_fixed or text == "".join(unit.text for unit in own) or not form.strip():
                written += own
                continue
            new = listener.units(text, own[0].segment)
            logp = sum(unit.logp for unit in own) / len(new)
            written += in_place_of(own, [replace(unit, logp=logp) for unit in new])
        return written
