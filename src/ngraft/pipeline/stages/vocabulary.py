"""Listing the domain's terms."""

from pathlib import Path

from ngraft.corpus.term_extraction import domain_terms
from ngraft.lm.io import array_file
from ngraft.settings.text import Wording
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.orthography import ModelWords
from ngraft.util.files import read_record, stored_lines, write_record


def run(
    wording: Wording,
    seed: Path,
    keywords: Path,
    pages: Path,
    base: Path,
    base_words: Path,
    terms: Path,
) -> None:
    normalizer = Normalizer.of(wording, read_record(base_words, ModelWords).orthography())
    texts = ([*stored_lines(path)] for path in (seed, keywords, pages))
    write_record(terms, domain_terms(array_file.load(base, 2), normalizer, *texts))
