"""Counting the words of documents, and how they are written."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ngraft.text.names.tokens import WrittenToken, tokens_of

MAX_NAME_WORDS = 3
MIN_SENTENCE_WORDS = 6


class SourceText(NamedTuple):
    source: str
    lines: Sequence[str]


@dataclass(slots=True)
class DistinctLine:
    """A line, however often the documents repeat it."""

    text: str
    source: str
    count: int = 0
    documents: set[int] = field(default_factory=set)


@dataclass(slots=True)
class WordUsage:
    """Where a word or a phrase stands."""

    lines: list[DistinctLine] = field(default_factory=list)  # once for each time that one has it
    forms: list[str] = field(default_factory=list)  # where a capital is its own
    in_sentences: int = 0  # unlike headings, lists and cells


def distinct_lines(documents: Iterable[SourceText]) -> list[DistinctLine]:
    lines: dict[str, DistinctLine] = {}
    for number, (source, texts) in enumerate(documents):
        for text in texts:
            line = lines.get(text) or lines.setdefault(text, DistinctLine(text, source))
            line.count += 1
            line.documents.add(number)
    return list(lines.values())


def _capitalised_runs(tokens: Sequence[WrittenToken]) -> Iterator[list[str]]:
    run: list[str] = []
    for token in tokens:
        is_capital = token.word[:1].isupper()
        if run and (token.parts_before or not is_capital):
            yield run
            run = []
        if is_capital:
            run.append(token.word)
            if token.parts_after:
                yield run
                run = []
    yield run


class Counts:
    def __init__(self, lines: Iterable[DistinctLine]) -> None:
        self.words = defaultdict[str, WordUsage](WordUsage)
        self.first_forms: dict[str, str] = {}
        self.runs = defaultdict[tuple[str, ...], list[DistinctLine]](list)  # of words with capitals
        self.total = 0
        for line in lines:
            self._add(line)

    def _add(self, line: DistinctLine) -> None:
        tokens = tokens_of(line.text)
        is_sentence = len(tokens) >= MIN_SENTENCE_WORDS
        is_heading = line.text.isupper() and len(tokens) > 1
        is_heading |= len(tokens) > 1 and not is_sentence and line.text.istitle()
        opens = True
        for word, _, _, _, ends_sentence in tokens:
            if word:
                usage = self.words[key := word.lower()]
                usage.lines.append(line)
                usage.in_sentences += is_sentence
                if is_heading or (opens and word.istitle() and word.isalpha()):
                    self.first_forms.setdefault(key, word)
                else:
                    usage.forms.append(word)
            opens = ends_sentence
        self.total += len(tokens)
        if not line.text.isupper():
            for run in _capitalised_runs(tokens):
                if 1 < len(run) <= MAX_NAME_WORDS + 1:
                    self.runs[tuple(run)].append(line)
