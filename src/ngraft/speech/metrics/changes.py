"""Where two transcripts of a recording differ, with no reference to say which is right."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, groupby, islice, zip_longest
from pathlib import Path

from ngraft.speech.audio.clips import Clip
from ngraft.speech.audio.embedding import mp3_of
from ngraft.speech.decoding.evaluation import UtteranceResult
from ngraft.speech.decoding.words import TURN_PAUSE_SECONDS, Word
from ngraft.speech.metrics.edits import AlignedPair, Reference, align
from ngraft.text.scripts import join_unspaced
from ngraft.util.files import open_output

MAX_UTTERANCE_SECONDS = 12
MARGIN = 0.2
MAX_PLAYABLE = 200
WordsOf = Callable[[str], list[str]]  # a text's words, as they are compared and shown


@dataclass(frozen=True)
class Change:
    """An utterance that the two transcripts word differently."""

    recording: str
    start: float
    end: float
    before: str
    after: str
    edits: list[AlignedPair]  # with the later transcript as the reference

    @property
    def size(self) -> int:
        return sum(edit.reference != edit.hypothesis for edit in self.edits)


def _spans(words: Sequence[Word]) -> Iterator[tuple[float, float]]:
    """Cut the words' time into utterances, at points that lie inside no word."""
    start = end = -1.0
    for word in sorted(words, key=lambda word: word.start):
        long = end - start > MAX_UTTERANCE_SECONDS
        if start < 0 or word.start - end >= (0 if long else TURN_PAUSE_SECONDS):
            if start >= 0:
                yield start, end
            start = word.start
        end = max(end, word.end)
    if start >= 0:
        yield start, end


def changes_between(
    recording: str, before: Sequence[Word], after: Sequence[Word], words_of: WordsOf
) -> Iterator[Change]:
    """The utterances where two transcripts differ in their words."""
    spans = list(_spans([*before, *after]))
    starts = [start for start, _ in spans]
    parts = [(list[str](), list[str]()) for _ in spans]
    for side, words in enumerate((before, after)):
        for word in words:
            parts[bisect_right(starts, word.start) - 1][side].append(word.text)
    for span, sides in zip(spans, parts, strict=True):
        old, new = (join_unspaced(" ".join(side)) for side in sides)
        edits = align(Reference.of(words_of(new)), words_of(old))
        if (change := Change(recording, *span, old, new, edits)).size:
            yield change


def replacements(changes: Sequence[Change]) -> Counter[tuple[str, str]]:
    """How often each run of words gave way to another."""
    runs = (
        list(run)
        for change in changes
        for differs, run in groupby(change.edits, lambda edit: edit.reference != edit.hypothesis)
        if differs
    )
    return Counter(
        (
            " ".join(edit.hypothesis for edit in run if edit.hypothesis),
            " ".join(edit.reference for edit in run if edit.reference),
        )
        for run in runs
    )


@dataclass(frozen=True)
class ChangedTerm:
    words: str  # empty where words have only gone
    earlier: Counter[str]
    places: list[int]  # of the changes that have it


def by_term(changes: Sequence[Change]) -> list[ChangedTerm]:
    """Group the changes by their new words, the commonest first."""
    terms: dict[str, ChangedTerm] = {}
    for place, change in enumerate(changes):
        for (old, new), count in replacements([change]).items():
            term = terms.setdefault(new, ChangedTerm(join_unspaced(new), Counter(), []))
            term.earlier[join_unspaced(old)] += count
            if place not in term.places[-1:]:
                term.places.append(place)
    return sorted(terms.values(), key=lambda term: (not term.words, -term.earlier.total()))


@dataclass(frozen=True)
class Comparison:
    recordings: int
    words: int
    changes: list[Change]  # largest first
    clips: list[str]  # the name of each one's audio file, if it has one

    @property
    def terms(self) -> list[ChangedTerm]:
        return by_term(self.changes)


def compare_transcripts(
    before: Sequence[UtteranceResult],
    after: Sequence[UtteranceResult],
    clips: Mapping[str, Clip],
    words_of: WordsOf,
    folder: Path,
) -> Comparison:
    """Find the changes, and write the audio of as many as may be played into `folder`."""
    old = {result.id: result.words for result in before}
    per_recording = (
        changes_between(new.id, old.get(new.id, []), new.words, words_of) for new in after
    )
    changes = sorted((change for group in per_recording for change in group), key=lambda c: -c.size)
    groups = by_term(changes)
    # First one of each term, the commonest first; then a second of each, and so on.
    turns = chain.from_iterable(zip_longest(*(group.places for group in groups)))
    wanted = (n for n in dict.fromkeys(turns) if n is not None and changes[n].recording in clips)
    folder.mkdir(parents=True, exist_ok=True)
    names = [""] * len(changes)
    for number, place in enumerate(islice(wanted, MAX_PLAYABLE), 1):
        change = changes[place]
        start, end = max(change.start - MARGIN, 0), change.end + MARGIN
        excerpt = replace(clips[change.recording], start=start, end=end)
        names[place] = f"{number:03}.mp3"
        with open_output(folder / names[place]) as stream:
            stream.write(mp3_of(excerpt))
    words = sum(len(words_of(result.text)) for result in after)
    return Comparison(len(after), words, changes, names)
