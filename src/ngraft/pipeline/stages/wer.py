"""Scoring each system's words against the transcripts."""

from pathlib import Path

from ngraft.settings.text import Wording
from ngraft.speech.audio.sets import named_sets
from ngraft.speech.decoding.evaluation import Decoded
from ngraft.speech.metrics.equivalents import Equivalents
from ngraft.speech.metrics.listed_terms import TermScorer
from ngraft.speech.metrics.systems import compare_systems
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.orthography import ModelWords
from ngraft.text.term_lists.entry import Entry
from ngraft.text.terms import Term
from ngraft.util.files import read_record, write_json


def run(
    wording: Wording,
    equivalents: bool,
    allow_commands: bool,
    audio: list[Path],
    base_words: Path,
    terms: Path,
    glossary: Path | None,
    base: list[Path],
    seed: list[Path],
    adapted: list[Path],
    rescored: list[Path] | None,
    oracle: list[Path] | None,
    scores: Path,
    alignments: Path,
) -> None:
    known = read_record(base_words, ModelWords)
    shards = {
        "base": base,
        "seed": seed,
        "adapted": adapted,
        "rescored": rescored,
        "oracle": oracle,
    }
    systems = {
        s: [read_record(path, Decoded) for path in paths] for s, paths in shards.items() if paths
    }
    readings = Equivalents(Normalizer.of(wording), equivalents)
    words = known.orthography().spellings
    normalizer = Normalizer.of(wording)
    vocabulary = read_record(terms, list[Term])
    said = {tuple(normalizer.words(term.written)) for term in vocabulary}
    listed = [entry.term for entry in read_record(glossary, list[Entry])] if glossary else []
    listed += [term.written for term in vocabulary if not term.count]  # the seed's keywords
    scorer = TermScorer(listed, readings, wording.language) if listed else None
    compared = {
        name: compare_systems(name, utterances, systems, readings, words, said, scorer)
        for name, utterances in named_sets(audio, known.language, allow_commands).items()
    }
    write_json(scores, {name: figures for name, (figures, _) in compared.items()})
    write_json(alignments, {name: edits for name, (_, edits) in compared.items()})
