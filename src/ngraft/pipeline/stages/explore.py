"""Searching and fetching in rounds."""

from pathlib import Path

from ngraft.corpus.consent import Privacy, announce_queries, require_consent
from ngraft.corpus.search_feedback import RoundEvaluator
from ngraft.corpus.withholding import Withheld
from ngraft.lm.io import array_file
from ngraft.settings.sources import EngineSettings, ExtractSettings, FetchSettings, QuerySettings
from ngraft.settings.text import Wording
from ngraft.sources.engines import engines_of
from ngraft.sources.extraction import Extractor
from ngraft.sources.page import write_pages
from ngraft.sources.rounds import FIRST_TERMS, SearchRounds
from ngraft.sources.salience import Salience, terms_in
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.orthography import ModelWords
from ngraft.text.normalize.searchable import number_words
from ngraft.util.files import read_record, stored_lines, write_json, write_record


def run(
    engines: list[EngineSettings],
    settings: QuerySettings,
    fetching: FetchSettings,
    extracting: ExtractSettings,
    wording: Wording,
    cache: str,
    online: list[str],
    consent: bool,
    privacy: Privacy,
    private: Path | None,
    scanned: list[Path] | None,
    sentences: Path,
    keywords: Path,
    seed: Path,
    dev: Path,
    base: Path,
    base_words: Path,
    queries: Path,
    pages: Path,
    hits: Path,
    curve: Path,
) -> None:
    require_consent([*stored_lines(private)] if private else [], online, consent)
    known = read_record(base_words, ModelWords).orthography()
    model = array_file.load(base)
    normalizer = Normalizer.of(wording, known)
    language = wording.language
    extractor = Extractor(extracting, language, fetching.max_bytes, fetching.timeout, Path(cache))
    seed_lines = [*stored_lines(seed)]
    dev_lines = [*stored_lines(dev)]
    journal = pages.with_name("failures.jsonl")
    evaluator = RoundEvaluator(
        fetching, extractor, normalizer, model, seed_lines, dev_lines, journal
    )
    withheld = Withheld.of(privacy, stored_lines(keywords), normalizer)
    salience = Salience(model, known, number_words(normalizer), withheld)
    lines = [*stored_lines(sentences)]
    listed = withheld.without(stored_lines(keywords), str)
    announce_queries([*listed, *salience.weights(terms_in(lines), FIRST_TERMS)], online)
    rounds = SearchRounds(
        engines=engines_of(engines, language, fetching.contact, cache, scanned),
        settings=settings,
        salience=salience,
        reader=evaluator,
        sentences=lines,
        keywords=listed,
    )
    rounds.run()
    write_record(queries, rounds.queries)
    write_pages(pages, map(evaluator.with_text, rounds.findings.pages.values()), "search")
    write_json(hits, rounds.findings.urls)
    write_record(curve, rounds.curve)
