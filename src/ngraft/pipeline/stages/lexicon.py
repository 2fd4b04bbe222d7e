"""Giving a model's words their pronunciations."""

import logging
from collections import Counter
from pathlib import Path

from ngraft.corpus.vocabulary import count_by_word
from ngraft.lm.io import array_file
from ngraft.lm.model import RESERVED
from ngraft.speech.lexicon.extension import grow_lexicon
from ngraft.speech.lexicon.lexicon import write_lexicon
from ngraft.text.normalize.orthography import ModelWords, fold
from ngraft.util.files import read_json, read_record, stored_lines, write_json

log = logging.getLogger(__name__)


def run(
    g2p: Path | None,
    given: Path,
    own: Path | None,
    model: Path,
    base_words: Path,
    seed: Path | None,
    dev: Path | None,
    seed_acronyms: Path | None,
    web_counts: Path | None,
    web_acronyms: list[Path] | None,
    lexicon: Path,
    new_words: Path,
) -> None:
    base = read_record(base_words, ModelWords)
    capitals = Counter[str]()
    counts = count_by_word(line for path in (seed, dev) if path for line in stored_lines(path))
    counts.update(read_json(web_counts) if web_counts else {})
    for path in filter(None, [seed_acronyms, *(web_acronyms or [])]):
        capitals.update(read_json(path))
    folded = {fold(word, base.language): count for word, count in counts.items()}
    acronyms = {word for word, count in capitals.items() if 2 * count >= folded.get(word, 0)}
    words = sorted(
        (w for w in array_file.load(model, 1).words if w not in RESERVED), key=lambda w: -counts[w]
    )
    grown, added = grow_lexicon(given, own, base, words, acronyms, g2p)
    write_lexicon(grown, lexicon)
    write_json(new_words, [(word, counts[word], phones, source) for word, phones, source in added])
    silent = [word for word, phones, _ in added if not phones]
    if web_counts and silent:
        log.warning(
            f"Words with no pronunciation cannot be recognised: {len(silent):,}, such as "
            f"{silent[0]!r}. new_words.tsv lists them; g2p.pronunciations takes your own."
        )
