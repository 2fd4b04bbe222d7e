"""Attaching language and perplexity scores to pages."""

from pathlib import Path

from ngraft.corpus.language import LanguageIdentifier
from ngraft.corpus.scoring import Scorer
from ngraft.lm.io import array_file
from ngraft.lm.train import train_quietly
from ngraft.settings.corpus import UnigramScoring
from ngraft.sources.page import read_with_progress, write_pages
from ngraft.util.files import stored_lines


def run(
    unigram: UnigramScoring | None,
    language: str,
    order: int,
    normalised: Path,
    seed: Path,
    base: Path,
    language_model: Path | None,
    pages: Path,
) -> None:
    identifier = LanguageIdentifier(language, str(language_model) if language_model else None)
    scorer = Scorer(
        identifier, train_quietly(stored_lines(seed), order), array_file.load(base, 1), unigram
    )
    write_pages(pages, scorer.score(read_with_progress(normalised)), "score")
