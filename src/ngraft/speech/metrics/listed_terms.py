"""Scoring a glossary's terms by name, and as they are written.

The two error rates follow Le et al., "Contextualized Streaming End-to-End Speech Recognition with
Trie-Based Deep Biasing and Shallow Fusion".
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import regex
from rapidfuzz.distance import Prefix

from ngraft.speech.metrics.edits import AlignedPair
from ngraft.speech.metrics.equivalents import Equivalents
from ngraft.speech.metrics.wer import align_texts
from ngraft.text.everyday import EverydayWords
from ngraft.text.glossary import Terms, entries_of
from ngraft.text.inflection import inflection_of
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.scripts import UNSPACED

LETTER = rf"[\w--[{UNSPACED}]]"
TOKEN = regex.compile(
    rf"(?V1)[{UNSPACED}]|(?:(?<![\w.])\.)?{LETTER}+(?:[.&]{LETTER}+)*(?:\+\+|#(?!\w))?"
)
BEGINNING = 2  # letters that all forms of a word share
# While texts are aligned, a term's word stands as a made-up one, which normalising leaves alone.
MARK = "zqlisted"
AS_LETTERS = str.maketrans("0123456789", "abcdefghij")


@dataclass(frozen=True)
class TermScore:
    term: str
    said: int
    right: int
    missed: int
    inserted: int  # written where it was not said


@dataclass(frozen=True)
class ListedScores:
    listed_wer: float | None  # in percent; None with no such words
    listed_words: int
    other_wer: float | None
    other_words: int
    terms: list[TermScore]  # those that were said or written, the most errors first

    def lines(self) -> Iterator[str]:
        for kind, rate, words in (
            ("listed", self.listed_wer, self.listed_words),
            ("other", self.other_wer, self.other_words),
        ):
            yield f"On {words:,} {kind} words: {'no rate' if rate is None else f'{rate:.2f}%'}"
        yield "  said  right missed inserted  term"
        for each in self.terms:
            yield f"{each.said:6} {each.right:6} {each.missed:6} {each.inserted:8}  {each.term}"


class _Found(NamedTuple):
    term: str
    tokens: Sequence[regex.Match[str]]


def _key(words: Sequence[str]) -> tuple[str, ...]:
    return tuple(word[:BEGINNING].casefold() for word in words)


def _shared(one: str, other: str) -> int:
    return Prefix.similarity(one.lower(), other.lower())


def _in_case_of(listed: str, written: str) -> str:
    size = _shared(listed, written)
    return listed[:size] + written[size:].lower()


def _mark(word: str) -> str:
    return MARK + str(int.from_bytes(word.encode())).translate(AS_LETTERS)


def _rate(errors: int, words: int) -> float | None:
    return round(100 * errors / words, 2) if words else None


class TermScorer:
    def __init__(self, terms: Sequence[str], equivalents: Equivalents, language: str) -> None:
        self._equivalents = equivalents
        self._everyday = EverydayWords(language)
        self._words = {term: words for term in terms if (words := TOKEN.findall(term))}
        self._inflection = inflection_of(language)
        self._by_words = defaultdict[tuple[str, ...], list[str]](list)
        for term, words in self._words.items():
            self._by_words[_key(words)].append(term)
        self._longest = max(map(len, self._by_words), default=0)

    def _terms_of(self, written: Sequence[str]) -> list[str]:
        """Return the terms that these words are a form of, the one with the same letters first."""
        terms = self._by_words.get(_key(written), [])
        forms = [t for t in terms if all(map(self._inflection.is_form, written, self._words[t]))]
        return sorted(
            forms, key=lambda t: "".join(self._words[t]).lower() != "".join(written).lower()
        )

    def _is_as_listed(self, term: str, written: Sequence[str]) -> bool:
        """Whether the words have the list's capitals, or those and that of a sentence's start."""
        words = list(written)
        if term.islower():
            words[0] = words[0][0].lower() + words[0][1:]
        pairs = zip(words, self._words[term], strict=True)
        return all(_shared(a, b) == Prefix.similarity(a, b) for a, b in pairs)

    def _found(self, text: str, is_reference: bool, has_case: bool) -> Iterator[_Found]:
        """Yield the terms in a text. Only a reference's may differ in case from the list."""
        tokens = list(TOKEN.finditer(text))
        start = 0
        while start < len(tokens):
            size = 1
            for length in range(min(self._longest, len(tokens) - start), 0, -1):
                run = tokens[start : start + length]
                written = [token[0] for token in run]
                terms = self._terms_of(written)
                exact = [term for term in terms if self._is_as_listed(term, written)]
                is_plain = has_case and self._everyday.has_each(written)
                if chosen := exact or (terms if is_reference and not is_plain else []):
                    yield _Found(chosen[0], run)
                    size = length
                    break
            start += size

    def _marked(self, text: str, found: Sequence[_Found], also: set[str]) -> str:
        """Put marks for the words of these terms, and for the single words in `also`."""
        listed = {
            token.start(): _in_case_of(word, token[0])
            for term, tokens in found
            for token, word in zip(tokens, self._words[term], strict=True)
        }

        def marked(token: regex.Match[str]) -> str:
            word = listed.get(token.start(), token[0] if token[0] in also else None)
            return f" {_mark(word)} " if word else token[0]

        return TOKEN.sub(marked, text)

    def _right(self, said: Sequence[_Found], edits: Sequence[AlignedPair]) -> Iterator[str]:
        marks = (edit for edit in edits if (edit.reference or "").startswith(MARK))
        for term, tokens in said:
            own = [edit for _, edit in zip(tokens, marks, strict=False)]
            if all(edit.reference == edit.hypothesis for edit in own):
                yield term

    def score(self, references: Sequence[str], hypotheses: Sequence[str]) -> ListedScores:
        everything = "".join(references)
        has_case = not (everything.islower() or everything.isupper())
        said, right, written = Counter[str](), Counter[str](), Counter[str]()
        words, errors = Counter[bool](), Counter[bool]()  # by whether they are listed
        for reference, hypothesis in zip(references, hypotheses, strict=True):
            spoken = list(self._found(reference, True, has_case))
            heard = list(self._found(hypothesis, False, has_case))
            parts = {word for term, run in spoken if run[1:] for word in self._words[term]}
            edits = align_texts(
                self._marked(reference, spoken, set()),
                self._marked(hypothesis, heard, parts),
                self._equivalents,
            )
            own = Counter(self._right(spoken, edits))
            said.update(term for term, _ in spoken)
            right.update(own)
            written.update(Counter(term for term, _ in heard) | own)
            for edit in edits:
                is_listed = (edit.reference or edit.hypothesis or "").startswith(MARK)
                words[is_listed] += edit.reference is not None
                errors[is_listed] += edit.reference != edit.hypothesis
        scores = [
            TermScore(t, said[t], right[t], said[t] - right[t], written[t] - right[t])
            for t in sorted(said | written)
        ]
        return ListedScores(
            _rate(errors[True], words[True]),
            words[True],
            _rate(errors[False], words[False]),
            words[False],
            sorted(scores, key=lambda score: -score.missed - score.inserted),
        )


def score_terms(
    terms: Terms,
    references: Sequence[str],
    hypotheses: Sequence[str],
    language: str,
    equivalents: bool,
) -> ListedScores:
    listed = [entry.term for entry in entries_of(terms, language)]
    readings = Equivalents(Normalizer(language), equivalents)
    return TermScorer(listed, readings, language).score(references, hypotheses)
