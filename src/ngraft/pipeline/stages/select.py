"""Filtering the pages, and ranking them into a corpus."""

import logging
from functools import partial
from pathlib import Path

from ngraft.corpus.filters import Filter
from ngraft.corpus.language import main_script
from ngraft.corpus.overlap import HeldOutText
from ngraft.corpus.selection import select
from ngraft.lm.model import RESERVED
from ngraft.settings.corpus import FilterSettings
from ngraft.sources.page import read_pages, write_pages
from ngraft.text.normalize.orthography import ModelWords
from ngraft.util.files import read_record, stored_lines, write_lines, write_record

log = logging.getLogger(__name__)
COMMON_WORDS = 2000
WRITTEN_CHARACTERS = 10_000_000


def run(
    settings: FilterSettings,
    scored: list[Path] | None,
    seed: Path,
    dev: Path,
    test: Path,
    base_words: Path,
    corpus: Path,
    written: Path,
    corpus_stats: Path,
    pages: Path,
    threads: int = 1,
) -> None:
    base = read_record(base_words, ModelWords)
    own = [*stored_lines(seed)]
    script = main_script(base.words[:COMMON_WORDS] if len(base.words) > len(RESERVED) else own)
    rules = partial(Filter, settings, base.language, script)
    held_out = HeldOutText([*stored_lines(dev), *stored_lines(test)])
    shards = list(map(read_pages, scored or []))
    chosen = select(
        shards,
        seed=own,
        held_out=held_out,
        tiers=settings.tiers,
        remove_duplicates=settings.duplicates,
        new_filter=rules,
        scratch=corpus.parent,
        workers=threads,
    )
    write_lines(corpus, chosen.texts())
    write_lines(written, (" ".join(p.split()) for p in chosen.written(WRITTEN_CHARACTERS)))
    facts = chosen.corpus_stats()
    write_record(corpus_stats, facts)
    write_pages(pages, chosen.pages, "select")
    if not scored:
        log.info("There is no engine, so your own files are all that is used")
        return
    log.info(f"{facts.words:,} words from {len(facts.sources):,} of {len(chosen.pages):,} pages")
