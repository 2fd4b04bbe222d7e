"""Normalising the test text, and the transcripts that the corpus must not hold either."""

from pathlib import Path

from ngraft.settings.text import ReadingSettings, Wording
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.orthography import ModelWords
from ngraft.text.passages import read_sentences
from ngraft.util.files import by_name, read_record, write_json, write_lines


def run(
    wording: Wording,
    reading: ReadingSettings,
    allow_commands: bool,
    sources: list[Path],
    audio: list[Path],
    dev_audio: list[Path],
    base_words: Path,
    texts: Path,
    everything: Path,
) -> None:
    known = read_record(base_words, ModelWords).orthography()
    normalizer = Normalizer.of(wording, known)
    named = {
        name: read_sentences(path, normalizer, reading) for name, path in by_name(sources).items()
    }
    lines = [line for text in named.values() for line in text]
    for source in audio + dev_audio:
        from ngraft.speech.audio.sets import read_set
        from ngraft.speech.metrics.wer import spoken_words

        utterances = read_set(source, known.language, allow_commands)
        lines += [" ".join(spoken_words(utterance.text, normalizer)) for utterance in utterances]
    write_json(texts, named)
    write_lines(everything, lines)
