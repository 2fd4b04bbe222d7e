"""Turning paragraphs into spoken sentences."""

from collections import Counter
from pathlib import Path

from ngraft.corpus.normalising import normalised
from ngraft.settings.text import Wording
from ngraft.sources.page import read_with_progress, write_pages
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.orthography import ModelWords
from ngraft.util.files import read_record, write_json


def run(wording: Wording, extracted: Path, base_words: Path, pages: Path, acronyms: Path) -> None:
    known = read_record(base_words, ModelWords).orthography()
    capitals = Counter[str]()
    normalizer = Normalizer.of(wording, known)
    read = read_with_progress(extracted)
    write_pages(pages, normalised(read, normalizer, capitals), "normalise")
    write_json(acronyms, capitals)
