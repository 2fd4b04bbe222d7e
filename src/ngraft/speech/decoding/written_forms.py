"""Writing a transcript's words as the domain writes them."""

import re
from collections.abc import Sequence

from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.speech.revision.draft import Unit
from ngraft.speech.revision.forced import ForcedScorer, respelt
from ngraft.speech.scoring.everyday_rule import EverydayRule
from ngraft.speech.scoring.words import DomainScorer
from ngraft.text.terms import Respeller

SPACED_WORD = re.compile(r"(\s*)(\S+)")


class WrittenForms:
    def __init__(self, model: AdaptedModel) -> None:
        scorer = DomainScorer.of(model)
        self.language = model.language
        rule = EverydayRule(model.language, scorer)
        self._respeller = Respeller(model.terms, scorer.normalizer, rule.allows_form)
        self._letters = scorer.normalizer.orthography.letters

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

    def in_units(self, units: Sequence[Unit], forced: ForcedScorer | None) -> list[Unit]:
        written: list[Unit] = []
        for start, stop, form in self._spans([unit.text.strip() or " " for unit in units]):
            own = units[start:stop]
            text = own[0].text.removesuffix(own[0].text.lstrip()) + form
            stays = any(unit.is_term for unit in own) or not form.strip()
            written += own if stays else respelt(own, text, forced)
        return written
