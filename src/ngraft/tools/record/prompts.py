"""The sentences that people are asked to read."""

from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.settings.text import ReadingSettings, Wording
from ngraft.speech.model_folder.results_folder import Origin, origin_of
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.sentences import split_sentences
from ngraft.text.passages import read_source
from ngraft.util.files import PathLike
from ngraft.util.notes import note

MAX_SENTENCES = 10_000


def _sentences(path: PathLike, normalizer: Normalizer, reading: ReadingSettings) -> list[str]:
    sentences = []
    for passage in read_source(path, normalizer.language, None, reading):
        for line in passage.as_written():
            if passage.kind == "prose":
                sentences += split_sentences(line, normalizer.verbalizer)
            else:
                sentences.append(line)
    return [sentence.strip() for sentence in sentences if normalizer.words(sentence)]


def _test_sentences(folder: PathLike, origin: Origin) -> list[str]:
    """The sentences of a run's test texts, those with the most new words first."""
    from ngraft.lm.infer_orthography import infer_orthography
    from ngraft.lm.io.formats import read_model

    if not origin.test_texts:
        raise NgraftError(
            f"{folder}: that run had no test text, and its model has learnt all its other text. "
            "Give a text file instead, or set evaluate.text and run again."
        )
    language = origin.wording.language
    base, adapted = (read_model(path, language) for path in (origin.base_model, folder))
    normalizer = Normalizer.of(origin.wording, infer_orthography(base, language))
    new = adapted.index.keys() - base.index.keys()
    sentences = [
        s for path in origin.test_texts for s in _sentences(path, normalizer, origin.reading)
    ]
    note("The sentences with the most new words come first, which flatters the gain.")
    return sorted(sentences, key=lambda text: -len(new.intersection(normalizer.words(text))))


def read_prompts(source: Path, language: str, reading: ReadingSettings) -> list[str]:
    """The distinct sentences to offer, from a text or from a results folder's test texts."""
    if origin := origin_of(source):
        sentences = _test_sentences(source, origin)
    else:
        sentences = _sentences(source, Normalizer.of(Wording(language, {}, {})), reading)
    if not (distinct := list(dict.fromkeys(sentences))):
        raise NgraftError(f"{source}: it has no words to read aloud. Give running text.")
    if len(distinct) > MAX_SENTENCES:
        note(
            f"{source}: only the first {MAX_SENTENCES:,} of {len(distinct):,} sentences are "
            "offered."
        )
    return distinct[:MAX_SENTENCES]
