"""From another method's alignment to one with the language's own phones."""

import logging
import unicodedata
from collections.abc import Iterator
from itertools import groupby

import numpy as np

from ngraft.errors import NgraftError
from ngraft.speech.decoding.words import Word
from ngraft.speech.hmm.acoustics import Timed
from ngraft.speech.hmm.alignment_model import Sounds
from ngraft.speech.lexicon.pronounce import Pronouncer
from ngraft.speech.lexicon.reader import read_lexicon
from ngraft.tools.align.letter_rules import LetterRules, shipped_rules
from ngraft.tools.align.result import Alignment, from_words
from ngraft.tools.align.script import Script
from ngraft.tools.align.trained.features import FRAME_SECONDS, features
from ngraft.tools.align.trained.learning import Learner
from ngraft.util.arrays import Array
from ngraft.util.files import PathLike
from ngraft.util.notes import note
from ngraft.util.paths import POCKETSPHINX_EN

log = logging.getLogger(__name__)
MIN_SECONDS = 120
MAX_VARIANTS = 8


def own_sounds(
    script: Script, language: str, lexicon: PathLike | None, rules: PathLike | None
) -> Sounds:
    """Each word's pronunciations in the language's own phones, or else in its letters."""
    words = list(dict.fromkeys(token.word for token in script.tokens))
    if source := lexicon or (POCKETSPHINX_EN if language == "en" and not rules else None):
        note(f"The phones are those of {source}.")
        capitals = {token.word for token in script.tokens if script.printed(token).isupper()}
        pronunciations = Pronouncer(read_lexicon(source, language), language).pronounce(
            words, capitals
        )
        return {word: [variant.phones for variant in pronunciations[word]] for word in words}
    if rules:
        note(f"The phones are those of {rules}.")
        return dict(zip(words, map(LetterRules(rules, language).say, words), strict=True))
    note("Letters stand for the phones. A --lexicon or --rules would name real ones.")
    if path := shipped_rules().get(language):
        return dict(zip(words, map(LetterRules(path, language).letter_groups, words), strict=True))
    return {w: [tuple(c for c in w if unicodedata.category(c)[0] in "LMN")] for w in words}


def _first_times(first: Alignment, script: Script) -> Iterator[tuple[int, float, float]]:
    """The number, start and end of each spoken token in the first alignment.

    Without word times, a sentence's time is shared out by letters.
    """
    if first.words:
        yield from (
            (n, *word.times) for n, word in enumerate(first.words) if word.start is not None
        )
        return
    for sentence, members in groupby(enumerate(script.tokens), lambda pair: pair[1].sentence):
        numbers, tokens = zip(*members, strict=True)
        start, end = first.sentences[sentence].times
        sizes = [len(t.word) for t in tokens]
        edges = start + np.cumsum([0, *sizes]) / sum(sizes) * (end - start)
        yield from zip(numbers, edges[:-1].tolist(), edges[1:].tolist(), strict=True)


def refined(first: Alignment, script: Script, sounds: Sounds) -> Alignment:
    """Align again from the `first` alignment, with phone models learnt from the recording."""
    texts = [token.word for token in script.tokens]
    times = list(_first_times(first, script))
    sayable = [time for time in times if sounds[texts[time[0]]]]
    if len(sayable) <= len(times) / 2:
        raise NgraftError("Most words have no phones. Check --language, and the lexicon or rules.")
    if first.duration < MIN_SECONDS:
        log.warning(
            f"Under {MIN_SECONDS} s of speech is little to learn phones from. Check the result."
        )
    symbols = sorted(
        {phone for variants in sounds.values() for phones in variants for phone in phones}
    )
    ids = {symbol: number for number, symbol in enumerate(symbols)}
    rows = features(first.clip)

    def frames(spans: list[tuple[float, float]]) -> Array:
        rounded = np.rint(np.reshape(spans, (-1, 2)) / FRAME_SECONDS)
        return np.clip(rounded, 0, len(rows)).astype(int)

    words = [
        [[ids[p] for p in phones] for phones in sounds[texts[n]][:MAX_VARIANTS]]
        for n, _, _ in sayable
    ]
    homes = frames([first.sentences[script.tokens[n].sentence].times for n, _, _ in sayable])
    spans = frames([time[1:] for time in sayable])
    others = frames(sorted(first.unmatched_speech))
    learner = Learner(rows, words, spans, homes, others)
    learner.run(by_sentence=not first.words)
    aligned: dict[int, Timed] = {n: (Word(texts[n], start, end, 0), []) for n, start, end in times}
    for place, placed in learner.placed.items():
        number = sayable[place][0]
        confidence = round(placed.confidence, 3)
        phones = [
            Word(symbols[p], round(a * FRAME_SECONDS, 3), round(b * FRAME_SECONDS, 3), confidence)
            for p, a, b in placed.phones
        ]
        aligned[number] = Word(texts[number], phones[0].start, phones[-1].end, confidence), phones
    if left := len(aligned) - len(learner.placed):
        log.warning(f"{left:,} words got no phones, and keep their first times.")
    return from_words(
        script, aligned, first.unmatched_speech, first.audio, first.duration, "trained"
    )
