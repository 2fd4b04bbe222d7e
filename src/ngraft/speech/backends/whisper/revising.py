"""All that is done to a window's draft: first the glossary's terms, then the domain's model."""

from collections.abc import Sequence
from dataclasses import dataclass

from ngraft.speech.fusion.draft import Listener, Unit
from ngraft.speech.fusion.revision import Fusion
from ngraft.speech.glossary.glossary import Glossary
from ngraft.speech.glossary.judging import Judge
from ngraft.speech.glossary.odds import WHISPER


@dataclass(frozen=True)
class Reviser:
    fusion: Fusion | None
    glossary: Glossary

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
        listed = self.glossary.revise(units, language, Judge(listener, WHISPER, rivals))
        if not self.fusion or self.lacks_model_for(language):
            return listed
        return self.fusion.revise(self.fusion.sparing(listed, prompt), rivals, listener)
