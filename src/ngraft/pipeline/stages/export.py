"""Writing the best point's model, lexicon and terms as other recognisers want them."""

from importlib import import_module
from itertools import islice
from pathlib import Path

from ngraft.corpus.stats import CorpusStats
from ngraft.lm.io import array_file
from ngraft.report.choice import Choice
from ngraft.settings.speech import ExportSettings
from ngraft.speech.export import TARGETS
from ngraft.speech.export.base import ExportInput, warn_of_missing_terms
from ngraft.speech.lexicon.lexicon import Lexicon
from ngraft.speech.lexicon.reader import read_lexicon
from ngraft.text.term_lists.entry import Entry
from ngraft.text.terms import Term, with_glossary
from ngraft.util.files import read_record, stored_lines


def run(
    settings: list[ExportSettings],
    choice: Path,
    delivered: Path,
    model: list[Path],
    lexicon: list[Path | None],
    corpus: list[Path],
    corpus_stats: list[Path],
    sentences: list[Path],
    keywords: list[Path],
    terms: list[Path],
    glossary: list[Path | None],
    written_seed: list[Path],
    written: list[Path],
    files: Path,
) -> None:
    """Export the best point to each of its targets. Each list argument has an entry per point."""
    best = read_record(choice, Choice).index
    chosen = settings[best]
    language = chosen.wording.language
    given = read_lexicon(chosen.lexicon, language) if chosen.lexicon else Lexicon()
    extended_file = lexicon[best]
    extended = read_lexicon(extended_file) if extended_file else Lexicon()
    extended.take_probabilities(given, language)
    tier_ends = read_record(corpus_stats[best], CorpusStats).tier_ends
    last_but_one = tier_ends[-2:][0] if tier_ends else 0
    relevant = islice(stored_lines(corpus[best]), last_but_one)
    entries = read_record(path, list[Entry]) if (path := glossary[best]) else []
    source = ExportInput(
        settings=chosen,
        model=array_file.load(model[best]),
        arpa=delivered / "adapted.arpa",
        lexicon=extended,
        given_lexicon=given,
        domain_text=[*stored_lines(sentences[best]), *stored_lines(keywords[best]), *relevant],
        terms=with_glossary(read_record(terms[best], list[Term]), entries, chosen.wording),
        written_seed=[*stored_lines(written_seed[best])],
        written_pages=[*stored_lines(written[best])],
    )
    if targets := [target for target in chosen.targets if target != "terms"]:
        warn_of_missing_terms(with_glossary([], entries, chosen.wording), source.model, targets)
    files.mkdir(exist_ok=True)
    for target in chosen.targets:
        import_module(TARGETS[target].module).export(source, files / "export" / target)
