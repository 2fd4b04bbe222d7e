"""All that is done to a window's draft: first the glossary's terms, then the domain's model."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate, pairwise

from ngraft.speech.fusion.draft import Listener, Unit
from ngraft.speech.fusion.revision import Fusion
from ngraft.speech.glossary.glossary import Glossary
from ngraft.speech.glossary.judging import Judge
from ngraft.speech.glossary.odds import WHISPER
from ngraft.text.languages import CHINESE
from ngraft.text.normalize.letters import in_script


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
    fusion: Fusion | None
    glossary: Glossary
    script: str | None = None  # for Chinese; by default that of the terms

    def lacks_model_for(self, language: str) -> bool:
        """Whether there is a domain's model, and it is of another language."""
        return self.fusion is not None and self.fusion.language != language

    def revise(
        self,
        units: Sequence[Unit],
        rivals: Sequence[Sequence[Unit]],
        listener: Listener,
        language: str,
        prompt: str,
    ) -> list[Unit]:
        script = (self.script or self.glossary.chinese_script) if language in CHINESE else None
        rivals = [_in_script(rival, script) for rival in rivals]
        judge = Judge(listener, WHISPER, rivals)
        revised = self.glossary.revise(_in_script(units, script), language, judge)
        if self.fusion and not self.lacks_model_for(language):
            revised = self.fusion.revise(self.fusion.sparing(revised, prompt), rivals, listener)
        return _in_script(revised, script)
