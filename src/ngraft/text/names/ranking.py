"""Choosing and ranking the names: by rarity in the language, spread, and how they are written."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import regex

from ngraft.text.everyday import (
    CAPITALISING_LANGUAGES,
    COMMON_WORD,
    EVERYDAY_WORD,
    VERY_COMMON_WORD,
    ZIPF_OF_CERTAINTY,
    EverydayWords,
)
from ngraft.text.inflection import inflection_of
from ngraft.text.names.counting import (
    MAX_NAME_WORDS,
    Counts,
    DistinctLine,
    SourceText,
    distinct_lines,
)
from ngraft.text.names.unspaced import unspaced_words

MOST_NAMES = 300
MIN_KEYNESS = 1.3  # log10 of a word's rate here over that in the language
MIN_FORM_SHARE = 0.7
MIN_RUN_SHARE = 0.6  # of a word's uses, for a longer name to stand for it
SMALL_TEXT = 20_000  # words; in more, a word that stands once is mostly a slip
PLAIN_WORD_SCALE = 0.6
MAX_ACRONYM_LETTERS = 6
EXAMPLE_CHARACTERS = 60  # on each side
ENGLISH = EverydayWords("en")
SAYABLE = regex.compile(r"[aeiouy\P{ASCII}]")


@dataclass(frozen=True)
class Name:
    term: str
    count: int
    documents: int
    example: str
    source: str


class _Candidate(NamedTuple):
    term: str
    lines: list[DistinctLine]
    rarity: float


def _example(term: str, lines: Sequence[DistinctLine]) -> tuple[str, str]:
    line = next((each for each in lines if len(each.text) > EXAMPLE_CHARACTERS), lines[0])
    start = max(line.text.lower().find(term.lower()) - EXAMPLE_CHARACTERS, 0)
    stop = start + 2 * EXAMPLE_CHARACTERS + len(term)
    marks = "…" * bool(start), "…" * (stop < len(line.text))
    return line.text[start:stop].strip().join(marks), line.source


def _score(candidate: _Candidate) -> float:
    """A line that is repeated counts once, so that boilerplate gains nothing."""
    sources = len({line.source for line in candidate.lines})
    return candidate.rarity * math.log(1 + len(candidate.lines)) * math.sqrt(1 + math.log(sources))


class _Finder:
    def __init__(self, lines: Sequence[DistinctLine], language: str) -> None:
        self._lines = lines
        self._counts = Counts(lines)
        self._everyday = EverydayWords(language)
        self._inflection = inflection_of(language)
        self._capitals_tell = language not in CAPITALISING_LANGUAGES
        self._least = 1 if self._counts.total < SMALL_TEXT else 2

    def _usual_form(self, key: str) -> str:
        forms = Counter(self._counts.words[key].forms)
        if not forms:
            return self._counts.first_forms[key]
        marked = [form for form, _ in forms.most_common() if form != key]
        return marked[0] if forms[key] <= (1 - MIN_FORM_SHARE) * forms.total() else key

    def _zipf(self, word: str) -> float:
        """That of the word, or of the commonest word that it is made of or is a form of."""
        zipf = self._everyday.zipf
        if "-" in word:
            return min(zipf(part) if part.isalpha() else COMMON_WORD for part in word.split("-"))
        stems = (word[:cut] for cut in range(max(len(word) - 3, 4), len(word)))
        is_plain = word.islower() or (word.istitle() and not self._capitals_tell)
        forms = [stem for stem in stems if is_plain and self._inflection.is_form(word, stem)]
        # Translated documents keep English passages, whose words are no terms.
        return max(*map(zipf, [word, *forms]), ENGLISH.zipf(word))

    def _word(self, key: str) -> _Candidate | None:
        usage, word = self._counts.words[key], self._usual_form(key)
        zipf = self._zipf(word)
        keyness = math.log10(len(usage.lines) / self._counts.total) + ZIPF_OF_CERTAINTY - zipf
        if len(word) < 2 or keyness < MIN_KEYNESS:
            return None
        is_acronym = word.isupper() and word.isalpha()
        is_name = not word.islower() and (self._capitals_tell or not word.istitle())
        is_name &= bool(usage.forms) or not self._everyday.knows(word)
        is_variable = word[0].islower() and not word.islower() and len(usage.lines) < 3
        if is_variable or (is_acronym and len(word) > MAX_ACRONYM_LETTERS):
            return None
        if is_name and zipf < COMMON_WORD and (usage.in_sentences or self._least == 1):
            return _Candidate(word, usage.lines, VERY_COMMON_WORD - max(zipf, 2))
        is_said = usage.in_sentences > self._least and len(word) > 3 and SAYABLE.search(key)
        if is_said and zipf < EVERYDAY_WORD:
            rarity = PLAIN_WORD_SCALE * (VERY_COMMON_WORD - max(zipf, 2))
            return _Candidate(word, usage.lines, rarity)
        return None

    def _with_full_names(self, words: dict[str, _Candidate]) -> Iterator[_Candidate]:
        """Put a run of capitalised words in place of those that hardly stand anywhere else."""
        runs = defaultdict[tuple[str, ...], list[DistinctLine]](list)
        for run, lines in self._counts.runs.items():
            while run and self._usual_form(run[0].lower()).islower():
                run = run[1:]
            while run and self._everyday.zipf(run[0]) >= COMMON_WORD and run[2:]:
                run = run[1:]
            if 1 < len(run) <= MAX_NAME_WORDS and all(word.istitle() for word in run):
                runs[run] += lines
        inside = set[str]()
        for run, lines in runs.items():
            own = [words[key] for key in map(str.lower, run) if key in words]
            is_name = all(self._counts.words[w.lower()].forms or w.lower() in words for w in run)
            if own and is_name and all(len(lines) >= MIN_RUN_SHARE * len(w.lines) for w in own):
                inside.update(word.term for word in own)
                yield _Candidate(" ".join(run), lines, max(word.rarity for word in own))
        yield from (word for word in words.values() if word.term not in inside)

    def _unspaced(self, most: int) -> Iterator[_Candidate]:
        found = []
        for word, share in unspaced_words(self._lines, self._everyday):
            zipf = self._everyday.zipf(word)
            if math.log10(share) + ZIPF_OF_CERTAINTY - zipf >= MIN_KEYNESS:
                found.append((share, word, VERY_COMMON_WORD - max(zipf, 2)))
        for _, word, rarity in sorted(found, reverse=True)[: 2 * most]:
            having = [line for line in self._lines if word in line.text]
            lines = [line for line in having for _ in range(line.text.count(word))]
            yield _Candidate(word, lines, rarity)

    def _merged(self, candidates: Iterable[_Candidate]) -> list[_Candidate]:
        """Make one of all forms of a word, under the shortest of them."""
        groups = defaultdict[str, list[_Candidate]](list)
        is_form = self._inflection.is_form
        for each in sorted(candidates, key=lambda each: (len(each.term), -len(each.lines))):
            group = groups[each.term[:3].lower()]
            same = (n for n, first in enumerate(group) if is_form(each.term, first.term))
            if (place := next(same, None)) is None:
                group.append(each)
            else:
                group[place] = group[place]._replace(lines=group[place].lines + each.lines)
        return [each for group in groups.values() for each in group]

    def ranked(self, most: int) -> list[_Candidate]:
        keys = [key for key, usage in self._counts.words.items() if len(usage.lines) >= self._least]
        words = {key: word for key in keys if (word := self._word(key))}
        found = sorted([*self._with_full_names(words), *self._unspaced(most)], key=_score)
        merged = self._merged(found[-10 * most :])
        return sorted(merged, key=lambda each: (-_score(each), each.term))[:most]


def find_names(
    documents: Iterable[SourceText], language: str, most: int = MOST_NAMES
) -> list[Name]:
    """Return the names and terms that a recogniser is likely to miss, best first."""
    return [
        Name(
            term,
            sum(line.count for line in lines),
            len(set[int]().union(*(line.documents for line in lines))),
            *_example(term, lines),
        )
        for term, lines, _ in _Finder(distinct_lines(documents), language).ranked(most)
    ]
