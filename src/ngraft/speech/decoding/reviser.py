"""All that is done to a draft: terms by sound, fusion by revision, and written forms."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from ngraft.speech.decoding.drafts import Draft
from ngraft.speech.decoding.written_forms import WrittenForms
from ngraft.speech.fusion.fusion import Fusion
from ngraft.speech.glossary.glossary import Glossary
from ngraft.speech.glossary.odds import TermOdds
from ngraft.speech.glossary.verifier import TermVerifier
from ngraft.speech.revision.draft import Unit
from ngraft.text.languages import CHINESE
from ngraft.text.normalize.letters import in_script

USUAL_ODDS = TermOdds.stored("usual")


def _in_script(units: Sequence[Unit], script: str | None) -> list[Unit]:
    if not script:
        return list(units)
    texts = [unit.text for unit in units]
    whole = in_script("".join(texts), script)  # a character's other form depends on its word
    edges = list(accumulate(map(len, texts), initial=0))
    if len(whole) == edges[-1]:
        texts = [whole[first:stop] for first, stop in pairwise(edges)]
    else:
        texts = [in_script(text, script) for text in texts]
    return [replace(unit, text=text) for unit, text in zip(units, texts, strict=True)]


@dataclass(frozen=True)
class Reviser:
    glossary: Glossary
    written_forms: WrittenForms | None = None  # for prose, with a domain's model
    fusion: Fusion | None = None  # for a backend that cannot take the model into its search
    script: str | None = None  # for Chinese; by default that of the terms
    term_odds: TermOdds = USUAL_ODDS

    def lacks_model_for(self, language: str) -> bool:
        """Whether there is a domain's model, and it is of another language."""
        return self.written_forms is not None and self.written_forms.language != language

    def revise(self, draft: Draft, prompt: str = "") -> list[Unit]:
        language = draft.language
        script = (self.script or self.glossary.chinese_script) if language in CHINESE else None
        rivals = [_in_script(rival, script) for rival in draft.rivals]
        verifier = TermVerifier(draft.scorer, self.term_odds, rivals) if draft.scorer else None
        units = self.glossary.revise(_in_script(draft.units, script), language, verifier)
        if self.written_forms and not self.lacks_model_for(language):
            if self.fusion and draft.scorer:
                units = self.fusion.revise(self.fusion.sparing(units, prompt), rivals, draft.scorer)
            units = self.written_forms.in_units(units, draft.scorer)
        return _in_script(units, script)
