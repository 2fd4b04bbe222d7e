"""Turning the base system's transcript into sentences, and into what may be searched for."""

from collections import Counter
from pathlib import Path

from ngraft.corpus.consent import Disclosure
from ngraft.corpus.filters import count_words
from ngraft.corpus.transcript_seed import disclosed, without_numbers
from ngraft.lm.io import array_file
from ngraft.settings.text import Wording
from ngraft.sources.salience import Salience
from ngraft.speech.seed_recordings import read_transcripts, stretches
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.orthography import ModelWords
from ngraft.util.files import read_record, write_lines
from ngraft.util.notes import note


def run(
    wording: Wording,
    disclosure: Disclosure,
    heard: list[Path],
    base: Path,
    base_words: Path,
    sentences: Path,
    searched: Path,
    words: Path,
) -> None:
    known = read_record(base_words, ModelWords).orthography()
    recordings = read_transcripts(heard)
    normalizer = Normalizer.of(wording, known)
    texts = [text for recording in recordings for text in stretches(recording.words)]
    spoken = [line for text in texts for line in normalizer.own_sentences(text, Counter())]
    lines = list(without_numbers(texts, normalizer, disclosure.withheld))
    lines, sent = disclosed(lines, disclosure, Salience(array_file.load(base, 2), known))
    write_lines(sentences, spoken)
    write_lines(searched, lines)
    write_lines(words, sent)
    note(
        f"The seed's {len(recordings):,} recordings gave {count_words(spoken):,} normalised words."
    )
