"""Parakeet's tokens: what they write, and which suit a language."""

from collections import Counter
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import numpy as np
import regex
from tokenizers import Tokenizer

from ngraft.speech.revision.draft import Unit
from ngraft.speech.transducer.search import Emission
from ngraft.text.everyday import EverydayWords
from ngraft.util.arrays import Array

SPECIAL = regex.compile(r"<.+>")
LATIN = "".join(map(chr, range(0x250)))  # for Estonian and Maltese, which have no word list
COMMONEST_WORDS = 5000
MIN_LETTER_COUNT = 3
UNUSED_NATS = 2  # for a token that none of the language's commonest words has
FOREIGN_LETTER_NATS = 30


class Subwords:
    def __init__(self, path: Path, size: int) -> None:
        self._tokenizer = Tokenizer.from_file(str(path))
        names = [self._tokenizer.id_to_token(token) or "<>" for token in range(size)]
        self.texts = ["" if SPECIAL.fullmatch(name) else name.replace("▁", " ") for name in names]
        self.pieces = [text.encode() for text in self.texts]
        self.penalties = cache(self._penalties)

    def tokens_of(self, word: str) -> tuple[int, ...]:
        """Spell a word with the space before it, without the signs that no token has."""
        tokens = self._tokenizer.encode(word, add_special_tokens=False).ids
        return tuple(token for token in tokens if self.texts[token])

    def units(self, emissions: Sequence[Emission], frame_seconds: float) -> list[Unit]:
        units: list[Unit] = []
        for token, frame, duration, logp, _ in emissions:
            text = self.texts[token]
            end = (frame + max(duration, 1)) * frame_seconds
            starts_word = not units or (text[:1] == " " and units[-1].text.strip())
            if text and starts_word:
                units.append(Unit(text, (token,), 0, logp, frame * frame_seconds, end))
            elif text:
                last = units.pop()
                end = end if text[-1].isalnum() else last.end  # a mark comes in the pause
                tokens = *last.tokens, token
                units.append(Unit(last.text + text, tokens, 0, last.logp + logp, last.start, end))
        return units

    def _penalties(self, language: str) -> Array:
        """Return what each token loses if the text must be in this language."""
        words = list(EverydayWords(language).table)[:COMMONEST_WORDS]
        counts = Counter("".join(words) or LATIN * MIN_LETTER_COUNT)
        penalties = np.zeros(len(self.texts), np.float32)
        used = {t for word in words for w in (word, word.title()) for t in self.tokens_of(w)}
        for token, text in enumerate(self.texts):
            letters = [letter for letter in text.lower() if letter.isalpha()]
            if any(counts[letter] < MIN_LETTER_COUNT for letter in letters):
                penalties[token] = -FOREIGN_LETTER_NATS
            elif words and letters and token not in used:
                penalties[token] = -UNUSED_NATS
        return penalties
