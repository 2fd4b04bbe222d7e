"""Word and character error rates."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from ngraft.errors import NgraftError
from ngraft.speech.metrics.edits import AlignedPair, Reference, align, count_character_edits
from ngraft.speech.metrics.equivalents import Equivalents, HypothesisIndex
from ngraft.speech.metrics.resampling import rate_interval
from ngraft.text.formats.transcripts import BRACKETED, without_tags
from ngraft.text.normalize.normalizer import Normalizer

WORDS_PER_CHARACTER_ALIGNMENT = 500
REFERENCE_MARKS = re.compile(r"\{([^{}]*/[^{}]*)\}|(?<!\S)\(([^()\s]+)\)(?!\S)")


@dataclass(frozen=True)
class ErrorRate:
    """Word and character error rates, in percent, with the counts behind them."""

    wer: float
    ci95: tuple[float, float]
    substitutions: int
    deletions: int
    insertions: int
    words: int
    utterances: int
    cer: float
    character_substitutions: int
    character_deletions: int
    character_insertions: int
    characters: int


def _speech(text: str) -> str:
    """The text without tags and bracketed noises.

    Brackets with non-ASCII letters stay: Phonexia brackets words with foreign letters.
    """
    return without_tags(BRACKETED.sub(lambda m: " " if m[0].isascii() else m[0], text))


def spoken_words(text: str, normalizer: Normalizer) -> list[str]:
    return normalizer.words(_speech(text))


def align_texts(reference: str, hypothesis: str, equivalents: Equivalents) -> list[AlignedPair]:
    """Normalise a reference and a hypothesis alike, and align them.

    The reference may have NIST's `{ um / uh / @ }` and `(optional)`.
    """
    marks = [*REFERENCE_MARKS.finditer(reference), None]
    starts = [0, *(mark.end() for mark in marks if mark)]
    stretches = [
        equivalents.slots(_speech(reference[start : mark and mark.start()]))
        for start, mark in zip(starts, marks, strict=True)
    ]
    words = equivalents.as_in(_speech(hypothesis), list(chain.from_iterable(stretches)))
    heard = HypothesisIndex(hypothesis, words, equivalents.spellings)

    def usual(text: str) -> list[str]:
        return [word for slot in equivalents.slots(_speech(text)) for word in slot[0]]

    network = Reference()
    for slots, mark in zip(stretches, marks, strict=True):
        for slot in equivalents.widened(slots, reference, heard):
            network.choose(slot)
        if mark and mark[1]:
            network.choose([usual(choice.replace("@", "")) for choice in mark[1].split("/")])
        elif mark:
            network.extend(usual(mark[2]), optional=True)
    return align(network, words)


def tally(edits: Sequence[AlignedPair]) -> tuple[int, int, int, int]:
    """Count the substitutions, deletions and insertions, and the length of the reference."""
    insertions = sum(edit.reference is None for edit in edits)
    deletions = sum(edit.hypothesis is None for edit in edits)
    wrong = sum(edit.reference != edit.hypothesis for edit in edits)
    return wrong - insertions - deletions, deletions, insertions, len(edits) - insertions


def _character_edits(edits: Sequence[AlignedPair]) -> Iterator[tuple[int, int, int, int]]:
    """Yield the `tally` by characters that goes with a word alignment; spaces do not count.

    A long utterance is aligned in parts that end on a correct word.
    """
    start = 0
    for stop, edit in enumerate(edits, 1):
        long = (stop - start) // WORDS_PER_CHARACTER_ALIGNMENT
        if stop == len(edits) or long > 3 or (long and edit.reference == edit.hypothesis):
            reference = "".join(e.reference or "" for e in edits[start:stop])
            hypothesis = "".join(e.hypothesis or "" for e in edits[start:stop])
            yield *count_character_edits(reference, hypothesis), len(reference)
            start = stop


def error_rate(alignments: Sequence[Sequence[AlignedPair]]) -> ErrorRate:
    counts = np.array([tally(edits) for edits in alignments]).reshape(-1, 4)
    *errors, words = counts.sum(axis=0).tolist()
    if not words:
        raise NgraftError("The reference has no words. Give transcripts to score against.")
    by_character = [part for edits in alignments for part in _character_edits(edits)]
    *wrong, characters = np.sum(by_character, axis=0).tolist()
    return ErrorRate(
        round(100 * sum(errors) / words, 2),
        rate_interval(alignments),
        *(errors[0], errors[1], errors[2], words, len(alignments)),
        round(100 * sum(wrong) / characters, 2),
        *(wrong[0], wrong[1], wrong[2], characters),
    )


def word_error_rate(
    references: Sequence[str],
    hypotheses: Sequence[str],
    language: str = "en",
    *,
    equivalents: bool = True,
) -> ErrorRate:
    """Score each hypothesis against the reference in the same place, normalising both alike.

    With `equivalents`, any accepted reading is right, such as "one oh one" for "101".
    """
    if len(references) != len(hypotheses):
        raise NgraftError(f"{len(references)} references but {len(hypotheses)} hypotheses.")
    readings = Equivalents(Normalizer(language), equivalents)
    return error_rate(
        [align_texts(*pair, readings) for pair in zip(references, hypotheses, strict=True)]
    )
