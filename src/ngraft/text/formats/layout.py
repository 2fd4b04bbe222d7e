"""Recovering paragraphs from plain text and subtitles."""

import re
from typing import Literal

from ngraft.text.scripts import UNSPACED_CHARACTER, length_in_words

Kind = Literal["prose", "transcripts", "keywords"]
ENDS_SENTENCE = re.compile(r"[.!?。！？।؟…][\"'”“’»)\]]*$")
PUNCTUATED = re.compile(r"\w\w[.!?,;:](?:\W|$)|[。！？，।؟]")
BETWEEN_TERMS = re.compile(r"[;，、\t]|,(?!\d)")
ABBREVIATED = re.compile(r"\b[A-Z][a-z]{0,3}\.$")
MAX_KEYWORD_WORDS = 4
MAX_TERM_WORDS = 6
WRAP_WIDTHS = range(30, 141)


def kind_of(lines: list[str]) -> Kind:
    """Tell prose, transcripts and keyword lists apart by their line lengths and punctuation."""
    sample = lines[:2000]
    short = sum(length_in_words(line) <= MAX_KEYWORD_WORDS for line in sample)
    ended = sum(bool(ENDS_SENTENCE.search(line)) for line in sample)
    if short >= 0.9 * len(sample) and ended < 0.2 * len(sample):
        return "keywords"
    punctuated = sum(len(line) for line in sample if PUNCTUATED.search(line))
    return "prose" if punctuated >= 0.25 * sum(map(len, sample)) else "transcripts"


def is_sentence(line: str) -> bool:
    """Whether a line among keywords is running text, and neither a term nor a list of terms."""
    longest = max(map(length_in_words, BETWEEN_TERMS.split(line)))
    ends = bool(ENDS_SENTENCE.search(line)) or line.endswith(":")
    # "Procter & Gamble Co." ends in a capitalised abbreviation.
    is_ended = ends and longest > 2 and not ABBREVIATED.search(line)
    return is_ended or longest > MAX_TERM_WORDS


def _join(lines: list[str]) -> str:
    """Join lines with spaces, except between characters of a script that has none."""
    parts = lines[:1]
    for line in lines[1:]:
        unspaced = UNSPACED_CHARACTER.match(line) and UNSPACED_CHARACTER.match(parts[-1][-1])
        parts.append(line if unspaced else f" {line}")
    return "".join(parts)


def unwrap(text: str) -> list[str]:
    """Paragraphs of prose, joining the lines that were broken only to fit a width."""
    lines = [" ".join(line.split()) for line in text.split("\n")]
    filled = [line for line in lines if line]
    if not filled or kind_of(filled) != "prose":
        return filled
    width = sorted(map(len, filled))[len(filled) * 9 // 10]
    paragraphs: list[list[str]] = []
    previous = ""
    after_blank = False
    for line in lines:
        if line:
            unfinished = previous and not ENDS_SENTENCE.search(previous)
            full = width in WRAP_WIDTHS and len(previous) + len(line.split()[0]) >= 0.8 * width
            wrapped = unfinished and full and (line[0].islower() or not after_blank)
            if wrapped or (previous.endswith(",") and not after_blank):
                paragraphs[-1].append(line)
            else:
                paragraphs.append([line])
            previous = line
        after_blank = not line
    return [_join(paragraph) for paragraph in paragraphs]


def run_together(lines: list[str]) -> list[str]:
    """Paragraphs from the cues of a transcript. "" marks a new speaker."""
    if not any(map(ENDS_SENTENCE.search, lines)):
        return list(filter(None, lines))
    paragraphs: list[list[str]] = [[]]
    for line in lines:
        if line:
            paragraphs[-1].append(line)
        if not line or ENDS_SENTENCE.search(line):
            paragraphs.append([])
    return [_join(paragraph) for paragraph in paragraphs if paragraph]
