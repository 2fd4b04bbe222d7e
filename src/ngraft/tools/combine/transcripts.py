"""Reading the systems' transcripts, matching their utterances, and writing the result."""

import logging
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.speech.decoding.words import Word
from ngraft.speech.metrics.pairing import ctm_lines
from ngraft.text.formats import transcripts
from ngraft.text.formats.detection import TextFile, read_text_file
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.scripts import WRITTEN_WORD, join_unspaced
from ngraft.tools.combine.voting import Token, vote
from ngraft.util.files import PathLike, inner_suffix, write_lines
from ngraft.util.notes import note

log = logging.getLogger(__name__)
MAX_SYSTEMS = 50
Key = Callable[[str], str]


@dataclass(frozen=True)
class Utterance:
    id: str | None
    words: list[Token]
    place: tuple[str, str] | None = None  # a CTM's recording and channel


def _tokens(text: str, key: Key) -> list[Token]:
    return [Token(word, key(word)) for word in WRITTEN_WORD.findall(text) if key(word)]


def _utterances(file: TextFile, name: str, key: Key) -> list[Utterance]:
    if file.format != "ctm":
        lines = [" ".join(file.lines)] if file.running and not file.ids else file.lines
        ids: Sequence[str | None] = file.ids or [None] * len(lines)
        texts = map(transcripts.without_tags, lines)
        return [Utterance(n, _tokens(text, key)) for n, text in zip(ids, texts, strict=True)]
    timed = transcripts.parse_ctm(file.numbered, name)
    utterances = []
    for utterance, (place, words) in zip(file.ids or [], timed.items(), strict=True):
        rated = len({word.confidence for word in words}) > 1  # many write 1.00 throughout
        tokens = [
            replace(token, start=w.start, end=w.end, confidence=w.confidence if rated else None)
            for w in words
            for token in _tokens(transcripts.without_tags(w.text), key)
        ]
        utterances.append(Utterance(utterance, tokens, place))
    return utterances


def _by_id(systems: list[list[Utterance]], names: Sequence[str]) -> list[list[Utterance]]:
    tables = [{utterance.id: utterance for utterance in system} for system in systems]
    everything = dict.fromkeys(key for table in tables for key in table)
    for name, table in zip(names, tables, strict=True):
        if all(table.keys().isdisjoint(other) for other in tables if other is not table):
            raise NgraftError(f"{name}: no other file has its ids. Use the same ids in all files.")
        if missing := len(everything) - len(table):
            log.warning(f"{name}: it lacks {missing:,} utterances, and has no vote on them.")
    return [[table[key] for table in tables if key in table] for key in everything]


def _matched(systems: list[list[Utterance]], names: Sequence[str]) -> list[list[Utterance]]:
    """Group the systems' utterances: by id, line by line, or as whole texts."""
    if all(len(system) == 1 for system in systems):
        return [[system[0] for system in systems]]
    if all(system[0].id for system in systems):
        return _by_id(systems, names)
    for lines in (systems, [[u for u in system if u.words or u.id] for system in systems]):
        if len(set(map(len, lines))) == 1:
            note("Not all files have ids, so their lines are matched in order.")
            return list(map(list, zip(*lines, strict=True)))
    if any(system[0].id and len(system) > 1 for system in systems):
        name = next(name for name, system in zip(names, systems, strict=True) if not system[0].id)
        raise NgraftError(f"{name}: it has no ids to match it by. If it has, give --format kaldi.")
    note("The files have no ids, and differ in their lines, so they are matched as whole texts.")
    return [[replace(system[0], words=[w for u in system for w in u.words]) for system in systems]]


def _in_time(words: list[Token]) -> Iterator[Word]:
    """The words with start times that never decrease.

    A word that no timed system has follows the one before it.
    """
    start = end = 0.0
    for word in words:
        start = end if math.isnan(word.start) else max(word.start, start)
        end = start if math.isnan(word.end) else max(word.end, start)
        yield Word(word.text, start, end, word.confidence or 0)


def combine(
    sources: Sequence[str], output: PathLike, language: str, form: TextFormat
) -> tuple[int, int]:
    """Vote on the systems' transcripts, write the result, and count its utterances and words.

    The earlier system wins a tie.
    """
    if not 2 <= len(sources) <= MAX_SYSTEMS:
        raise NgraftError(f"Give 2 to {MAX_SYSTEMS} transcripts to combine, the best first.")
    normalizer = Normalizer(language)
    systems = []
    known = set[str]()
    key = cache(lambda word: "".join(normalizer.words(word)))
    for source in sources:
        file = read_text_file(Path(source), language, form, known)
        note(f"{source}: read as {file.described}.")
        known.update(file.ids or ())
        systems.append(_utterances(file, source, key))
        if not any(utterance.words for utterance in systems[-1]):
            raise NgraftError(f"{source}: it has no words. Leave it out.")
    if len(sources) == 2:
        log.warning("Two systems can only tie, so the first mostly wins. Give three or more.")
    lines = list[str]()
    count = 0
    groups = _matched(systems, sources)
    for group in groups:
        words = list(vote([utterance.words for utterance in group]))
        count += len(words)
        if inner_suffix(output) != ".ctm":
            name = next(filter(None, (utterance.id for utterance in group)), "")
            lines.append(f"{name} {join_unspaced(' '.join(word.text for word in words))}".strip())
        elif place := next(filter(None, (utterance.place for utterance in group)), None):
            lines += ctm_lines(place[0], _in_time(words), place[1])
        elif words:
            raise NgraftError(f"{output}: CTM needs times, and no input has them all. Write .txt.")
    write_lines(output, lines)
    return len(groups), count
