"""Reading the seed, and holding out dev text."""

import logging
from collections import Counter
from pathlib import Path
from typing import Literal

from ngraft.corpus.filters import count_words
from ngraft.corpus.language import LanguageIdentifier
from ngraft.corpus.normalising import acronyms_in
from ngraft.corpus.seed import check_fits_base, hold_out, read_seed, without_dev
from ngraft.settings.text import ReadingSettings, Wording
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.orthography import ModelWords
from ngraft.util.files import read_record, stored_lines, write_json, write_lines

log = logging.getLogger(__name__)


def run(
    kind: Literal["auto", "prose", "transcripts", "keywords"],
    wording: Wording,
    reading: ReadingSettings,
    normalise: bool,
    holdout: float,
    trust_transcript: bool,
    check_language: bool,
    searches: bool,
    sources: list[Path],
    heard: Path | None,
    heard_searched: Path | None,
    dev_sources: list[Path],
    base_words: Path,
    sentences: Path,
    keywords: Path,
    searched: Path,
    searched_keywords: Path,
    written: Path,
    training: Path,
    dev: Path,
    tuning: Path,
    sample: Path,
    acronyms: Path,
) -> None:
    known = read_record(base_words, ModelWords).orthography()
    normalizer = Normalizer.of(wording, known)
    identifier = LanguageIdentifier(known.language) if check_language else None
    named_kind = None if kind == "auto" else kind
    seed = read_seed(sources, normalizer, named_kind, normalise, identifier, reading, searches)
    check_fits_base(seed, ", ".join(map(str, sources)), normalizer)
    pseudo_labels = [*stored_lines(heard)] if heard else []
    seed.searched += stored_lines(heard_searched) if heard_searched else []
    if trust_transcript:
        seed.sentences = seed.sentences + pseudo_labels
        pseudo_labels = []
    if dev_sources:
        given = read_seed(dev_sources, normalizer, None, True, identifier, reading, False)
        rest = without_dev(seed.sentences, given.sentences)
        held = given.sentences + given.keywords
    elif pseudo_labels:
        rest = seed.sentences
        held = []
    else:
        rest, held = hold_out(seed.sentences, holdout)
    write_lines(sentences, seed.sentences)
    write_lines(keywords, seed.keywords)
    write_lines(searched, seed.searched)
    write_lines(searched_keywords, seed.searched_keywords)
    write_lines(written, (" ".join(line.split()) for line in seed.written))
    write_lines(training, rest + seed.keywords)
    # The sample includes dev text only if there is no other text.
    write_lines(sample, (rest + seed.keywords + pseudo_labels) or seed.sentences)
    write_lines(dev, held)
    write_lines(tuning, held or pseudo_labels)
    write_json(
        acronyms, Counter(word for line in seed.written for word in acronyms_in(line, known))
    )
    origin = "in the dev text" if dev_sources else "of them held out for tuning"
    listed = f"; {len(seed.keywords)} keywords" if seed.keywords else ""
    if seed.sentences or seed.keywords:
        log.info(f"{count_words(seed.sentences):,} words, {count_words(held):,} {origin}{listed}")
