"""Training the stand-in for a base model: the less relevant half of the pages."""

from itertools import islice
from pathlib import Path

from ngraft.corpus.stats import CorpusStats
from ngraft.lm.infer_orthography import words_of
from ngraft.lm.io import array_file
from ngraft.lm.train import train_quietly
from ngraft.util.files import read_record, stored_lines, write_record
from ngraft.util.notes import note


def run(
    language: str,
    order: int,
    corpus: Path,
    corpus_stats: Path,
    seed: Path,
    sample: Path,
    model: Path,
    words: Path,
) -> None:
    size = sum(sentences for _, sentences in read_record(corpus_stats, CorpusStats).sources)
    own = seed if any(stored_lines(seed)) else sample  # which has a transcript's errors
    text = islice(stored_lines(corpus), size // 2, None) if size else stored_lines(own)
    base = train_quietly(text, order)
    array_file.save(base, model)
    write_record(words, words_of(base, language))
    source = "the less relevant half of the pages" if size else "the seed, for lack of pages"
    note(f"There is no base model, so one is trained on {source}.")
