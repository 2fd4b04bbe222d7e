"""The terms that a draft's words may be, each in the form that was said."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import combinations

from ngraft.speech.glossary.index import TermIndex, Variant
from ngraft.speech.glossary.parts import MAX_DISTANCE, Distance, Part, parts_of, with_endings
from ngraft.speech.glossary.runs import MAX_WORDS, Heard, runs_of
from ngraft.speech.glossary.sounds import Sounds, heard_letters
from ngraft.speech.revision.draft import Unit
from ngraft.text.term_lists.entry import Entry

SPARE_WORDS = 2  # a term may be heard as more words than it has
MAX_LOSS_BY_MORE_WORDS = 0.1


@dataclass(frozen=True)
class Match:
    heard: Heard
    variant: Variant
    parts: Sequence[Part]
    distance: Distance  # of the parts that change

    @property
    def entry(self) -> Entry:
        return self.variant.entry

    @property
    def start(self) -> int:
        return self.heard.start

    @property
    def stop(self) -> int:
        return self.heard.stop

    @property
    def places(self) -> range:
        return range(self.start, self.stop)

    @property
    def changes(self) -> list[Part]:
        return [part for part in self.parts if part.changes]

    @property
    def is_inflected(self) -> bool:
        return any(part.said != part.listed for part in self.parts)

    @property
    def spelling(self) -> str:
        """The variant, with the endings that were said."""
        return with_endings(self.variant.spelling, self.parts)

    @property
    def written(self) -> str:
        """The term, with the endings that were said."""
        if self.variant.spelling == self.entry.term:
            return self.spelling
        last = self.parts[-1]
        return self.entry.term.removesuffix(last.listed[len(last.stem) :]) + last.ending


def _readings(run: Heard, variant: Variant, sounds: Sounds) -> Iterator[Match]:
    is_own = variant.spelling == variant.entry.term
    for inflects in (True, False):
        if not (parts := parts_of(run.words, variant.spelling, sounds, inflects, is_own)):
            return
        changes = [part for part in parts if part.changes]
        heard = " ".join(p.heard[: len(p.heard) - len(p.ending)] for p in changes)
        distance = Distance.of(heard, " ".join(part.stem for part in changes), sounds)
        yield (match := Match(run, variant, parts, distance))
        # An English s is as often part of a misheard name as an ending.
        if not (sounds.language == "en" and match.is_inflected and distance.by_phones):
            return
        if any(part.said != part.listed and not part.changes for part in parts):
            return


def _matches(
    runs: Iterable[Heard], index: TermIndex, sounds: Sounds, reach: Callable[[Heard], float]
) -> list[Match]:
    runs = list(runs)
    letters = [sounds.letters(run.words) for run in runs]
    phones = [sounds.of(run.words)[0] for run in runs]
    rows = zip(runs, index.nearest(letters, phones, list(map(reach, runs))), strict=True)
    found = [m for run, near in rows for variant in near for m in _readings(run, variant, sounds)]
    best: dict[tuple[Heard, str], Match] = {}
    for match in sorted(found, key=lambda match: match.distance.mean):
        best.setdefault((match.heard, match.written), match)
    return list(best.values())


def matches_in(
    units: Sequence[Unit],
    index: TermIndex,
    sounds: Sounds,
    reach: Callable[[Heard], float] = lambda _: MAX_DISTANCE,
) -> list[Match]:
    """Return a draft's matches, but for those that would swallow a word beside the term."""
    found = _matches(runs_of(units, index.most_words + SPARE_WORDS, sounds), index, sounds, reach)
    distances = {(m.entry.term, m.start, m.stop): m.distance.mean for m in reversed(found)}

    def swallows(match: Match) -> bool:
        parts = combinations(range(match.start, match.stop + 1), 2)
        nearest = min(distances.get((match.entry.term, *part), 1) for part in parts)
        return match.distance.mean > nearest + MAX_LOSS_BY_MORE_WORDS

    return [match for match in found if not swallows(match)]


def rival_matches(
    units: Sequence[Unit], rivals: Sequence[Sequence[Unit]], index: TermIndex, sounds: Sounds
) -> list[Match]:
    """Return the matches where other hypotheses differ from a draft, at the draft's places."""
    ours = [heard_letters(unit.text) for unit in units]
    runs: dict[tuple[int, int, str], Heard] = {}
    for rival in rivals:
        theirs = [heard_letters(unit.text) for unit in rival]
        places: list[tuple[int, int, bool]] = []
        for kind, start, stop, first, last in SequenceMatcher(
            None, ours, theirs, False
        ).get_opcodes():
            same = [(place, place + 1, False) for place in range(start, stop)]
            places += same if kind == "equal" else [(start, stop, True)] * (last - first)
        for run in runs_of(rival, index.most_words + SPARE_WORDS - 1, sounds):
            own = places[run.start : run.stop]
            if any(differs for _, _, differs in own) and own[-1][1] - own[0][0] <= MAX_WORDS:
                runs[own[0][0], own[-1][1], run.words] = replace(
                    run, start=own[0][0], stop=own[-1][1]
                )
    return _matches(runs.values(), index, sounds, lambda _: MAX_DISTANCE)
