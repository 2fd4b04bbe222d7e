"""What a run hands to an export target."""

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ngraft.lm.model import Model
from ngraft.settings.speech import ExportSettings
from ngraft.speech.lexicon.lexicon import Lexicon
from ngraft.text.terms import Term
from ngraft.util.notes import examples

log = logging.getLogger(__name__)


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


def warn_of_missing_terms(glossary: Sequence[Term], model: Model, targets: Sequence[str]) -> None:
    """Name the glossary's terms that another recogniser cannot get from the n-gram model."""
    known = {word.casefold() for word in model.words}
    missing = Counter(
        term.written
        for term in glossary
        if not any(known.issuperset(t.casefold().split()) for t in (term.written, term.spoken))
    )
    if missing:
        log.warning(
            f"The export to {' and '.join(targets)} lacks {len(missing):,} of the glossary's "
            f"terms, which no text has: {examples(missing)}. Add sentences with them to "
            "the seed."
        )
