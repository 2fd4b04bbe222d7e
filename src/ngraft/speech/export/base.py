"""What a run hands to an export target."""

from dataclasses import dataclass
from pathlib import Path

from ngraft.lm.model import Model
from ngraft.settings.speech import ExportSettings
from ngraft.speech.lexicon.lexicon import Lexicon
from ngraft.text.terms import Term


@dataclass(frozen=True)
class ExportInput:
    settings: ExportSettings
    model: Model
    arpa: Path
    lexicon: Lexicon
    given_lexicon: Lexicon  # before it grew
    domain_text: list[str]  # the seed and the most relevant pages
    terms: list[Term]
    written_seed: list[str]
    written_pages: list[str]  # paragraphs, best page first
