"""The runs of a draft's words that may be terms."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import combinations

import regex

from ngraft.speech.glossary.index import Near, TermIndex
from ngraft.speech.glossary.sounds import Sounds, heard_letters
from ngraft.speech.revision.draft import Unit
from ngraft.text.everyday import COMMON_WORD, FUNCTION_WORD
from ngraft.text.glossary import Entry

MAX_SPAN = 10
SPARE_WORDS = 2  # a term may be heard as more words than it has
MAX_LOSS_BY_MORE_WORDS = 0.1
MAX_LETTERS = 100
MIN_INFLECTED_LETTERS = 4
MAX_ENDING_LETTERS = 3
SAID_SIGNS = ("&", "+", "++", "#")
EDGES = regex.compile(r"(?s)([^\w]*?)((?:\.(?=\p{L}{2})(?<!\.\.))?\w.*?(?: ?\+\+|#)?)([^\w]*)")
# No term runs across these. A full stop may follow an initial or a title.
BREAK = regex.compile(
    r"[?!;:,，。、？！…\"“”()](?:\s|\P{ASCII})|(?<=\w{2})(?<!\b(?:Mr|Ms|Dr|St|Mt|Jr|Ph))\.\s"
)
ENGLISH_ENDING = regex.compile(r"['’]s$|(?<=[sxzh])es$|(?<=\w[^s])s$")
POSSESSIVE = regex.compile(r"['’]\p{L}{1,4}$")


@dataclass(frozen=True)
class Heard:
    """A run of units, split into its words, an ending such as 's, and the marks around them."""

    start: int
    stop: int
    lead: str
    words: str
    ending: str
    trail: str

    def with_words(self, words: str) -> str:
        trail = self.trail.removeprefix(".") if words.endswith(".") else self.trail
        lead = self.lead.removesuffix(words[0]) if not words[0].isalnum() else self.lead
        return f"{lead}{words}{self.ending}{trail}"


@dataclass(frozen=True)
class Match:
    heard: Heard
    letters: str
    phones: str
    near: Near

    @property
    def entry(self) -> Entry:
        return self.near.variant.entry

    @property
    def start(self) -> int:
        return self.heard.start

    @property
    def stop(self) -> int:
        return self.heard.stop

    @property
    def places(self) -> range:
        return range(self.start, self.stop)


def runs_of(units: Sequence[Unit], longest: int) -> Iterator[Heard]:
    for start in range(len(units)):
        for stop in range(start + 1, min(start + min(longest, MAX_SPAN), len(units)) + 1):
            last = units[stop - 1]
            if last.is_fixed or last.section != units[start].section:
                break
            parts = EDGES.fullmatch("".join(unit.text for unit in units[start:stop]))
            is_word = any(map(str.isalnum, last.text)) or last.text.strip() in SAID_SIGNS
            if not (parts and is_word) or len(parts[2]) > MAX_LETTERS or BREAK.search(parts[2]):
                break
            yield Heard(start, stop, parts[1], parts[2], "", parts[3])


def _stems(run: Heard, language: str) -> Iterator[Heard]:
    """Yield the run as it is, and without each ending that it may have."""
    yield run
    if found := (ENGLISH_ENDING if language == "en" else POSSESSIVE).search(run.words):
        sizes = [len(found[0]), 1] if found[0] == "es" else [len(found[0])]
    elif language != "en" and run.words[-MAX_ENDING_LETTERS:].islower():
        sizes = list(range(1, min(len(run.words) - MIN_INFLECTED_LETTERS, MAX_ENDING_LETTERS) + 1))
    else:
        sizes = []
    for size in sizes:
        if run.words[:-size][-1:].strip():
            yield replace(run, words=run.words[:-size], ending=run.words[-size:])


def _unglued(run: Heard, sounds: Sounds) -> Heard:
    """Part a common word from a term with a leading dot. Whisper writes "on.NET"."""
    word, dot, rest = run.words.partition(".")
    least = COMMON_WORD if rest.isupper() else FUNCTION_WORD
    if rest[:2].isalpha() and len(word) > 1 and sounds.everyday.zipf(word) >= least:
        return replace(run, lead=f"{run.lead}{word} ", words=dot + rest)
    return run


def _matches(whole: Iterable[Heard], index: TermIndex, sounds: Sounds) -> list[Match]:
    """Return each run's nearest terms, the nearest first."""
    language = sounds.normalizer.language
    runs = [stem for run in whole for stem in _stems(_unglued(run, sounds), language)]
    letters = [heard_letters(run.words) for run in runs]
    phones = [sounds.of(run.words)[0] for run in runs]
    rows = zip(runs, letters, phones, index.nearest(letters, phones), strict=True)
    found = [
        Match(run, own_letters, own_phones, near)
        for run, own_letters, own_phones, nearest in rows
        for near in nearest
        # Only English has so few endings that one can be told from a misheard term.
        if language == "en" or not run.ending or not near.by_letters
    ]
    best: dict[tuple[int, int, str], Match] = {}
    for match in sorted(found, key=lambda match: (match.near.distance, len(match.heard.ending))):
        best.setdefault((match.start, match.stop, match.entry.term), match)
    return list(best.values())


def matches_in(units: Sequence[Unit], index: TermIndex, sounds: Sounds) -> list[Match]:
    """Return a draft's matches, but for those that would swallow a word beside the term."""
    found = _matches(runs_of(units, index.most_words + SPARE_WORDS), index, sounds)
    distances = {(m.entry.term, m.start, m.stop): m.near.distance for m in found}

    def swallows(match: Match) -> bool:
        parts = combinations(range(match.start, match.stop + 1), 2)
        nearest = min(distances.get((match.entry.term, *part), 1) for part in parts)
        return match.near.distance > nearest + MAX_LOSS_BY_MORE_WORDS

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
        for run in runs_of(rival, index.most_words + SPARE_WORDS - 1):
            own = places[run.start : run.stop]
            if any(differs for _, _, differs in own) and own[-1][1] - own[0][0] <= MAX_SPAN:
                runs[own[0][0], own[-1][1], run.words] = replace(
                    run, start=own[0][0], stop=own[-1][1]
                )
    return _matches(runs.values(), index, sounds)
