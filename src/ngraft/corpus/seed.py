"""The user's seed: what is searched for, what is trained on and what is held out."""

import logging
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ngraft.corpus.filters import count_words
from ngraft.corpus.language import LanguageIdentifier, main_script
from ngraft.errors import NgraftError
from ngraft.settings.text import ReadingSettings
from ngraft.text.formats.layout import Kind
from ngraft.text.formats.transcripts import without_noises
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.searchable import searchable, searchable_sentences
from ngraft.text.passages import Passage, read_source, spoken
from ngraft.text.scripts import script_counts

log = logging.getLogger(__name__)
MIN_HELD_OUT_WORDS = 100
MAX_HELD_OUT_WORDS = 10_000
MIN_WORDS_TO_IDENTIFY = 20
MAX_TARGET_PROBABILITY = 0.05
MIN_SCRIPT_SHARE = 0.05  # a few thousand Han characters stand beside many more Latin names


@dataclass
class Seed:
    sentences: list[str] = field(default_factory=list)
    keywords: list[str] = field(default_factory=list)
    written: list[str] = field(default_factory=list)  # all lines, before normalising
    searched: list[str] = field(default_factory=list)  # the sentences as an engine has them
    searched_keywords: list[str] = field(default_factory=list)


def check_language(lines: list[str], name: str, identifier: LanguageIdentifier) -> None:
    sample = " ".join(lines[:: len(lines) // 300 + 1])
    if len(sample.split()) < MIN_WORDS_TO_IDENTIFY:
        return
    label, confidence = identifier.identify(sample)
    own = identifier.probabilities(sample).get(identifier.target, 0)
    if label != identifier.target and confidence > 0.7 and own < MAX_TARGET_PROBABILITY:
        raise NgraftError(
            f"{name}: the text is in another language ({label}) than the config's "
            f"({identifier.target}). Correct `language`, or give text in that language. If the "
            "text is right, set filter.language_rule to none."
        )


def _searched(passage: Passage, normalizer: Normalizer) -> list[str]:
    if passage.kind == "prose":
        lines = (without_noises(line, Counter()) for line in passage.lines)
        return [found for line in lines for found in searchable_sentences(line, normalizer)]
    words = (searchable(line, normalizer) for line in passage.as_written())
    return [" ".join(line) for line in words if line]


def read_seed(
    paths: Sequence[Path],
    normalizer: Normalizer,
    kind: Kind | None,
    normalise: bool,
    identifier: LanguageIdentifier | None,
    reading: ReadingSettings | None = None,
    for_search: bool = True,
) -> Seed:
    seed = Seed()
    for path in paths:
        before = len(seed.sentences) + len(seed.keywords)
        passages = read_source(path, normalizer.language, kind, reading)
        if identifier:  # keywords are too often borrowed to tell their language
            running = [line for p in passages if p.kind != "keywords" for line in p.lines]
            check_language(running, str(path), identifier)
        texts = (
            spoken(passages, normalizer, path) if normalise else map(Passage.as_written, passages)
        )
        for passage, lines in zip(passages, texts, strict=True):
            seed.written += passage.lines
            searched: Iterable[str] = []
            if for_search:
                searched = _searched(passage, normalizer) if normalise else map(str.lower, lines)
            if passage.kind == "keywords":
                seed.searched_keywords += searched
                seed.keywords += lines
            else:
                seed.searched += searched
                seed.sentences += lines
        if len(seed.sentences) + len(seed.keywords) == before:
            raise NgraftError(f"{path}: it has no words, only symbols or tags. Give text.")
    return seed


def check_fits_base(seed: Seed, name: str, normalizer: Normalizer) -> None:
    """Refuse a base model that cannot be meant for this text."""
    if not (known := normalizer.orthography.spellings):
        return
    script = main_script(seed.sentences[:500])
    vocabulary = script_counts("".join(known))
    if script and vocabulary[script] < MIN_SCRIPT_SHARE * vocabulary.total():
        raise NgraftError(
            f"{name}: the base model has hardly a word in the text's script ({script.lower()}). "
            "Check that base_model and the seed are in the same language."
        )
    words = " ".join(seed.sentences).split()
    spellings = set(known.values())
    unknown = sum(word not in spellings for word in words)
    if unknown > len(words) / 2:
        log.warning(
            f"The base model lacks {unknown / len(words):.0%} of the seed's words. Check that "
            "base_model is a word model of the same language."
        )


def hold_out(sentences: list[str], share: float) -> tuple[list[str], list[str]]:
    """Split off the end for tuning, or nothing if that would be too little.

    Scattered sentences would share their neighbours' words and flatter the seed's model.
    """
    wanted = min(share * count_words(sentences), MAX_HELD_OUT_WORDS)
    cut = len(sentences)
    words = 0
    while cut > 1 and words < wanted:
        cut -= 1
        words += count_words([sentences[cut]])
    return (sentences[:cut], sentences[cut:]) if words >= MIN_HELD_OUT_WORDS else (sentences, [])


def without_dev(sentences: list[str], dev: list[str]) -> list[str]:
    held = set(dev)
    training = [sentence for sentence in sentences if sentence not in held]
    if count_words(training) >= 0.8 * count_words(sentences):
        return sentences  # short stock phrases recur in any two texts
    log.warning(
        "Much of the seed is also in the dev text. Those sentences are left out of the seed while "
        "the weights are tuned; better give different texts, or no `dev`."
    )
    return training
