"""Proposing other readings of the same sounds, for the doubtful words of a draft."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import chain

import regex
from rapidfuzz.distance import Levenshtein

from ngraft.speech.fusion.neighbours import Neighbours, letters_of
from ngraft.speech.revision.draft import Unit
from ngraft.speech.revision.forced import Edit
from ngraft.speech.scoring.words import START, DomainScorer, Evidence
from ngraft.text.scripts import join_unspaced

MAX_SPAN = 3
CONTEXT = 3  # units on each side
MAX_LETTERS = 40
MAX_RIVAL_DISTANCE = 0.75
MIN_LENGTH_RATIO = 0.6
SPARE_LETTERS = 2
# Letters, with the spaces, hyphens and apostrophes among them. Figures and signs are left alone.
PLAIN_WORDS = regex.compile(r"([\s\p{P}]*)(\p{L}(?:[\p{L}\p{M}]|['’ -](?=\p{L}))*)(\p{P}*)")
ENGLISH_I = regex.compile(r"\bi\b")
Span = tuple[int, int]


@dataclass(frozen=True, eq=False)
class Proposal(Edit):
    letters_changed: int
    distance: float  # their share of the longer spelling
    is_rival: bool  # the recogniser's own search has found it too
    evidence: Evidence  # what the models give it, less what they give the units


def is_other_reading(heard: str, proposed: str) -> bool:
    """Whether two letter strings are about as long, so that neither says more than the other."""
    shorter, longer = sorted([len(heard), len(proposed)])
    return shorter > 0 and (
        longer - shorter <= SPARE_LETTERS or shorter >= MIN_LENGTH_RATIO * longer
    )


class Proposer:
    """Makes the edits of one draft."""

    def __init__(
        self,
        scorer: DomainScorer,
        neighbours: Neighbours,
        written_forms: Mapping[str, str],
        units: Sequence[Unit],
    ) -> None:
        self._scorer = scorer
        self._neighbours = neighbours
        self._forms = written_forms
        self._units = units
        self._spoken = [scorer.spoken(unit.text.strip()) for unit in units]

    def _parts(self, span: Span) -> tuple[str, ...] | None:
        """Return what comes before a span's words, the words, and what comes after; or None."""
        own = self._units[slice(*span)]
        if not own or own[0].section != own[-1].section or any(unit.is_fixed for unit in own):
            return None
        match = PLAIN_WORDS.fullmatch("".join(unit.text for unit in own))
        return match.groups() if match and len(match[2]) <= MAX_LETTERS else None

    def _before(self, start: int) -> list[str]:
        opening = [START] if start < CONTEXT else []
        return [*opening, *chain.from_iterable(self._spoken[max(start - CONTEXT, 0) : start])]

    def _in_context(self, span: Span, words: Iterable[str]) -> Evidence:
        after = chain.from_iterable(self._spoken[span[1] : span[1] + CONTEXT])
        return self._scorer.evidence([*self._before(span[0]), *words, *after])

    def knows(self, span: Span) -> bool:
        """Whether the adapted model has all of a span's words."""
        words = chain.from_iterable(self._spoken[slice(*span)])
        return None not in map(self._scorer.adapted.ngrams.number, words)

    def surprise(self, span: Span) -> float:
        """Return the nats that the adapted model charges for a span's words."""
        model = self._scorer.adapted
        history = model.read(self._before(span[0]))[1]
        return -model.read(chain.from_iterable(self._spoken[slice(*span)]), history)[0]

    def _written(self, words: Sequence[str], like: str, is_first: bool) -> set[str]:
        """Return the ways to write a model's words in place of `like`."""
        forms = [
            self._forms.get(word.lower(), word.lower() if word.isupper() else word)
            for word in words
        ]
        text = join_unspaced(" ".join(forms))
        if self._scorer.normalizer.language == "en":
            text = ENGLISH_I.sub("I", text)
        if not like[0].isupper():
            return {text}
        capital = text[0].upper() + text[1:]
        return {capital} if is_first else {capital, text}

    def _edits(
        self, span: Span, texts: Iterable[str], is_rival: bool = False
    ) -> Iterator[Proposal]:
        if not (parts := self._parts(span)):
            return
        lead, core, trail = parts
        heard = self._neighbours.letters(core)
        said = tuple(chain.from_iterable(self._spoken[slice(*span)]))
        present = self._in_context(span, said)
        ending = said[-1:] if said[-1:] == (START,) else ()
        for text in dict.fromkeys(texts):
            words = self._scorer.spoken(text) + ending
            letters = self._neighbours.letters(text)
            if words != said and is_other_reading(heard, letters):
                evidence = self._in_context(span, words).minus(present)
                changed = Levenshtein.distance(heard, letters)
                share = changed / max(len(heard), len(letters))
                yield Proposal(*span, lead + text + trail, changed, share, is_rival, evidence)

    def spans(self) -> list[Span]:
        """Return the runs of words that an edit may replace."""
        count = len(self._units)
        runs = ((a, b) for a in range(count) for b in range(a + 1, min(a + MAX_SPAN, count) + 1))
        return [span for span in runs if self._parts(span)]

    def by_spelling(self, spans: Sequence[Span]) -> Iterator[Proposal]:
        """Yield edits that give a span one of the model's words, or two with the same letters."""
        cores = [parts[1] for span in spans if (parts := self._parts(span))]
        heard = list(map(self._neighbours.letters, cores))
        rows = self._neighbours.edits(heard)
        for span, core, letters, row in zip(spans, cores, heard, rows, strict=True):
            before = self._before(span[0])
            history = self._scorer.adapted.read(before)[1]
            readings = [[word] for word in self._neighbours.likeliest(letters, row, history)]
            readings += self._neighbours.splits(letters)
            is_first = before[-1:] == [START]
            # A reading that keeps one of the span's words belongs to a shorter span.
            kept = {self._spoken[n][0] for n in range(*span) if self._spoken[n]}
            new = (words for words in readings if kept.isdisjoint(words))
            yield from self._edits(
                span, (t for w in new for t in sorted(self._written(w, core, is_first)))
            )

    def from_rival(self, rival: Sequence[Unit]) -> Iterator[Proposal]:
        """Yield the edits by which another of the recogniser's hypotheses differs."""
        ours, theirs = (
            [letters_of(u.text).strip(".,?!") for u in each] for each in (self._units, rival)
        )
        for kind, start, stop, first, last in SequenceMatcher(
            None, ours, theirs, False
        ).get_opcodes():
            match = PLAIN_WORDS.fullmatch("".join(unit.text for unit in rival[first:last]))
            if kind == "replace" and match:
                edits = self._edits((start, stop), [match[2]], is_rival=True)
                yield from (edit for edit in edits if edit.distance <= MAX_RIVAL_DISTANCE)
