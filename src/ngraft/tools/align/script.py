"""A text as printed, and the characters that each spoken word stands for."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, pairwise
from typing import NamedTuple

import regex

from ngraft.errors import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.text.formats.detection import read_text_file
from ngraft.text.formats.hyphens import dehyphenated
from ngraft.text.formats.layout import unwrap
from ngraft.text.normalize.normalizer import APOSTROPHES, INVISIBLE, LETTER, MARKUP, Normalizer
from ngraft.text.normalize.sentences import sentence_spans
from ngraft.text.scripts import UNSPACED
from ngraft.util.files import PathLike, read_bytes
from ngraft.util.notes import note

MAX_BYTES = 64 << 20
MAX_CHARACTERS = 10_000_000
MAX_WORD_LETTERS = 100
RUN = rf"{LETTER}[{LETTER}\p{{M}}{INVISIBLE}\u200c]*"
PRINTED_WORD = regex.compile(rf"(?V1)[{UNSPACED}]\p{{M}}*|{RUN}(?:['{APOSTROPHES}]{RUN})*")
INK = re.compile(r"\S")


class ScriptToken(NamedTuple):
    word: str  # normalised
    first: int  # the characters of the text; all words of a number share them
    stop: int
    sentence: int


@dataclass(frozen=True)
class Script:
    """A text to align, with its sentences as character ranges and its spoken words as tokens."""

    text: str
    sentences: list[tuple[int, int]]
    tokens: list[ScriptToken]

    def printed(self, token: ScriptToken) -> str:
        return self.text[token.first : token.stop]


def _is_wrapped(lines: list[str]) -> bool:
    """Whether the lines are prose broken to a width, unlike verse or a list."""
    width = sorted(map(len, lines))[len(lines) * 9 // 10]
    running_on = sum(
        len(line) >= 0.8 * width and not following[0].isupper()
        for line, following in pairwise(lines)
    )
    return running_on > 0.3 * len(lines)


def _paragraph_spans(text: str) -> Iterator[tuple[int, int]]:
    lines = [line.strip() for line in text.split("\n") if line.strip()]
    ink = INK.finditer(text)
    for paragraph in unwrap(text) if _is_wrapped(lines) else lines:
        marks = [mark.start() for mark in islice(ink, len(INK.findall(paragraph)))]
        yield marks[0], marks[-1] + 1


def _spoken(sentence: str, normalizer: Normalizer) -> Iterator[tuple[str, int, int]]:
    """Each spoken word of a sentence, with the range of characters that it stands for."""
    sentence = MARKUP.sub(lambda match: " " * len(match[0]), sentence)
    at = 0
    end = (len(sentence), len(sentence), [""])
    for first, stop, ways in [*normalizer.readings(sentence), end]:
        words = ways[0] if ways else sentence[first:stop]
        for match in PRINTED_WORD.finditer(sentence, at, first):
            yield from (
                (word, *match.span()) for word in normalizer.tokens(normalizer.clean(match[0]))
            )
        yield from ((word, first, stop) for word in normalizer.tokens(normalizer.clean(words)))
        at = stop


def parse_script(text: str, language: str) -> Script:
    script = Script(text, [], [])
    normalizer = Normalizer(language)
    flat = re.sub(r"\s", " ", text)
    for start, stop in _paragraph_spans(text):
        for first, last in sentence_spans(flat[start:stop], normalizer.verbalizer):
            at = start + first
            sentence = flat[start + first : start + last].rstrip()
            tokens = [
                ScriptToken(word, at + begin, at + end, len(script.sentences))
                for word, begin, end in _spoken(sentence, normalizer)
                if len(word) <= MAX_WORD_LETTERS
            ]
            if tokens:
                script.sentences.append((at, at + len(sentence)))
                script.tokens.extend(tokens)
    return script


def read_script(path: PathLike, language: str, chosen: TextFormat | None = None) -> Script:
    """Read the text to align from a file.

    Plain text keeps its layout. Of documents and subtitles, the paragraphs are taken.
    """
    read_bytes(path, MAX_BYTES)
    file = read_text_file(path, language, chosen)
    note(f"{path}: read as {file.described}.")
    plain = file.format == "text"
    text = dehyphenated("\n".join(file.lines), language) if plain else "\n\n".join(file.lines)
    if len(text) > MAX_CHARACTERS:
        raise NgraftError(
            f"{path}: over {MAX_CHARACTERS:,} characters. Give the part that is read."
        )
    if not text.strip() or not (script := parse_script(text, language)).tokens:
        raise NgraftError(f"{path}: it has no words. Give the text of the recording.")
    return script
