"""Asking the search engines."""

import logging
from pathlib import Path

from ngraft.corpus.consent import Privacy, announce_queries, require_consent
from ngraft.corpus.withholding import Withheld
from ngraft.settings.sources import EngineSettings
from ngraft.sources.engines import engines_of
from ngraft.sources.page import write_pages
from ngraft.sources.queries import Query
from ngraft.sources.search import search
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.orthography import ModelWords
from ngraft.util.files import read_record, stored_lines, write_json

log = logging.getLogger(__name__)


def run(
    settings: list[EngineSettings],
    language: str,
    contact: str | None,
    cache: str,
    online: list[str],
    consent: bool,
    privacy: Privacy,
    keywords: Path,
    base_words: Path,
    private: Path | None,
    scanned: list[Path] | None,
    queries: Path,
    pages: Path,
    hits: Path,
) -> None:
    require_consent([*stored_lines(private)] if private else [], online, consent)
    engines = engines_of(settings, language, contact, cache, scanned)
    normalizer = Normalizer(language, read_record(base_words, ModelWords).orthography())
    withheld = Withheld.of(privacy, stored_lines(keywords), normalizer)
    asked = withheld.without(read_record(queries, list[Query]), lambda query: query.text)
    announce_queries((query.text for query in asked), online)
    for engine in engines:
        if needed := engine.requests_needed(asked):
            requests = "paid requests" if engine.paid else "requests"
            log.info(f"At most {needed:,} {requests} to {engine.name}")
    findings = search(engines, asked)
    write_pages(pages, findings.pages.values(), "search")
    write_json(hits, findings.urls)
    log.info(f"{len(findings.pages):,} pages found")
