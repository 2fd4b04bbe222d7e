"""Splitting paragraphs into sentences, and telling sentences from code and tables."""

import re
from collections.abc import Iterator, Sequence
from itertools import accumulate

import sentencex

from ngraft.text.verbalize.verbalizer import Verbalizer

# Each pattern starts with one character class, which lets the regex engine skip ahead quickly.
BOUNDARY = re.compile(
    r"[.!?;…؟۔։።。！？；।॥](?:(?<=[。！？；।॥])[。！？；।॥]*[\"”’」』)）]*\s*"
    r"|(?:[\"'”“’»)\]]| »(?!\w)){0,4}\s+|(?<=[!?;])(?=[\u3400-\u9fff]))"
)
FIRST_WORD = re.compile(r"[^\W_]*")
OPEN_CALL = re.compile(r"\w\([^()]*$", re.ASCII)
CODE = re.compile(
    r"[{}\\|=<>^~@`│_:(\[$/.›·→»-](?:(?<=[{}\\|=<>^~@`│])"
    r"|(?<=\w_)\w|(?<=_)_|(?<=:)(?::|//)|(?<=\w\()\)|(?<=\w\[)\w*\]\S|(?<=\$)[A-Za-z]"  # code
    r'|(?<=\w\()(?:"|\w+[,;:] )'  # a call, unlike "page(s)"
    r"|(?<=-)(?<!\S-)-?[a-z]|(?<=[a-z]\.)[a-z]\w+[.(]\w"  # an option, a dotted name
    r"|(?<=/)(?<![^\s.]/)[A-Za-z]|(?<=\w/)[\w.-]+/\w"  # a path
    r"|(?<=www\.)|(?<=\w\.)(?:com|org|net|gov|edu|html?|php)\b"  # a web address
    r"|(?<= [›·→]) [^›·→]* [›·→] |(?<= ») [^«»]* » )",  # a menu bar
    re.ASCII,
)
SERIAL = re.compile(r"\d(?:(?<=[A-Za-z]\d)\d*[A-Za-z]+\d|[A-Za-z]+\d+[A-Za-z]|(?<=\b0)x[\da-fA-F])")
SECTION_NUMBER = re.compile(r"(?:[A-Z]|\d+)(?:\.\d+)+\.\s+")  # split off its heading
FIGURE = re.compile(r"\d+(?:[.,:]\d+)*")


def _is_abbreviation(word: str, following: str, language: str) -> bool:
    """Whether the word keeps its full stop and the sentence goes on, as in "U.S. Army"."""
    # Only these two words are shown: sentencex would keep a whole quotation in one sentence.
    pair = f"{word}. {following}".encode(errors="replace").decode()
    return len(sentencex.segment(language, pair)) == 1


def _continues(paragraph: str, boundary: re.Match[str], verbalizer: Verbalizer) -> bool:
    """Whether the mark belongs to an abbreviation, an initial, an ordinal or a formula."""
    start, end = boundary.span()
    if paragraph[start] == ";":
        return bool(OPEN_CALL.search(paragraph, max(start - 80, 0), start))
    if end == len(paragraph) or boundary[0].rstrip() != ".":
        return False
    before, _, word = paragraph[max(start - 16, 0) : start].rpartition(" ")
    word = word.lstrip('("“„')
    after = FIRST_WORD.match(paragraph, end)
    following = after[0] if after else ""
    if verbalizer.dot_continues(paragraph, start, before.rpartition(" ")[2], word, following):
        return True
    if not (word and following) or word[-1].isdigit():
        return False
    if len(word) == 1 and word.isupper():
        return word != "I"
    if following[0].islower() and (len(word) <= 3 or "." in word) and not paragraph.islower():
        return True
    is_acronym = word.isupper() and word.isalpha()  # "OK" is hardly Oklahoma
    return not is_acronym and _is_abbreviation(word, following, verbalizer.numerals.language)


def sentence_spans(paragraph: str, verbalizer: Verbalizer) -> Iterator[tuple[int, int]]:
    """Yield the range of each sentence. A semicolon ends one too."""
    start = 0
    for boundary in BOUNDARY.finditer(paragraph):
        if not _continues(paragraph, boundary, verbalizer):
            yield start, boundary.end()
            start = boundary.end()
    if start < len(paragraph):
        yield start, len(paragraph)


def sentence_starts(words: Sequence[str], verbalizer: Verbalizer) -> set[int]:
    """The numbers of the words that start a new sentence, in text with capitals and marks."""
    offsets = {at: n for n, at in enumerate(accumulate(len(word) + 1 for word in words), 1)}
    starts = (offsets.get(start) for start, _ in sentence_spans(" ".join(words), verbalizer))
    clause_ends = () if verbalizer.numerals.language == "el" else (";", "；")  # Greek asks with it
    return {
        n
        for n in starts
        if n and not words[n - 1].endswith(clause_ends) and not words[n].split(" ")[0].islower()
    }


def split_sentences(paragraph: str, verbalizer: Verbalizer) -> list[str]:
    if not BOUNDARY.search(paragraph):
        return [paragraph]
    return [paragraph[start:stop] for start, stop in sentence_spans(paragraph, verbalizer)]


def is_code(sentence: str) -> bool:
    """Whether the sentence holds program text, a URL, a path, an address or a menu bar."""
    return bool(CODE.search(sentence))


def is_figures(sentence: str) -> bool:
    """Whether the sentence is a table row or a section number, or has a hash or serial number."""
    figures = FIGURE.findall(sentence)
    if len(figures) >= 4 and sum(map(len, figures)) > sum(map(str.isalpha, sentence)):
        return True
    return bool(SERIAL.search(sentence) or SECTION_NUMBER.fullmatch(sentence))
