"""Reading the systems' transcripts, matching their utterances, and writing the result."""

import logging
import math
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import regex

from ngraft.errors import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.speech.decoding.words import Word
from ngraft.speech.metrics.pairing import ctm_lines
from ngraft.text.formats import transcripts
from ngraft.text.formats.detection import read_transcript_file
from ngraft.text.formats.source import TextFile
from ngraft.text.formats.tables import PREDICTION_COLUMNS
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.scripts import UNSPACED_CHARACTER, WRITTEN_WORD, join_prose
from ngraft.tools.combine.wording import Voter, WrittenSpan
from ngraft.util.files import PathLike, inner_suffix, write_lines
from ngraft.util.notes import note

log = logging.getLogger(__name__)
MAX_SYSTEMS = 50
LONE_SIGN_SPACE = regex.compile(r" (?=[^\w ]+(?: |$))|(?<=^[^\w ]+) ")  # CTM has no place for one


@dataclass(frozen=True)
class SystemUtterance:
    id: str | None
    words: list[WrittenSpan]
    place: tuple[str, str] | None = None  # a CTM's recording and channel


@dataclass(frozen=True)
class System:
    name: str
    utterances: list[SystemUtterance]
    omits_silence: bool  # an utterance that it lacks is one in which it heard nothing


def _words(text: str) -> list[WrittenSpan]:
    text = transcripts.without_tags(text)
    return [
        WrittenSpan(word[0], is_attached=word.start() > 0 and text[word.start() - 1] != " ")
        for word in WRITTEN_WORD.finditer(text)
    ]


def _text(words: list[WrittenSpan]) -> str:
    text = ""
    for word in words:
        # A word that was attached to Chinese may now follow an English one.
        around = text[-3:] + word.text
        text += (
            word.text if word.is_attached and UNSPACED_CHARACTER.search(around) else f" {word.text}"
        )
    return text.strip()


def _utterances(file: TextFile, name: str, known_ids: Collection[str]) -> list[SystemUtterance]:
    if file.format != "ctm":
        lines = [" ".join(file.lines)] if file.running and not file.ids else file.lines
        if file.format == "text" and lines[1:] and not lines[-1]:
            lines = lines[:-1]  # nothing follows the last line's end
        ids: Sequence[str | None] = file.ids or [None] * len(lines)
        return [SystemUtterance(n, _words(line)) for n, line in zip(ids, lines, strict=True)]
    timed = transcripts.parse_ctm(file.numbered, name)
    utterances = []
    for utterance, (place, words) in zip(file.ids or [], timed.items(), strict=True):
        rated = len({word.confidence for word in words}) > 1  # many write 1.00 throughout
        written: list[WrittenSpan] = []
        for w in words:
            for part in _words(w.text):
                pair = f"{written[-1].text if written else ''} {part.text}"
                is_attached = part.is_attached or join_prose(pair) != pair
                confidence = w.confidence if rated else None
                written.append(WrittenSpan(part.text, w.start, w.end, confidence, is_attached))
        # Another system may have heard words on a channel where this one heard none.
        by_channel = "-".join(place)
        key = by_channel if by_channel in known_ids else utterance
        utterances.append(SystemUtterance(key, written, place))
    return utterances


def _by_id(systems: list[System]) -> list[list[SystemUtterance]]:
    tables = [{utterance.id: utterance for utterance in each.utterances} for each in systems]
    everything = dict.fromkeys(key for table in tables for key in table)
    for system, table in zip(systems, tables, strict=True):
        if all(table.keys().isdisjoint(other) for other in tables if other is not table):
            raise NgraftError(
                f"{system.name}: no other file has its ids. Use the same ids in all files."
            )
    for system, table in zip(systems, tables, strict=True):
        missing = [key for key in everything if key not in table]
        if missing and system.omits_silence:
            note(f"{system.name}: it has no words in {len(missing):,} utterances, and votes so.")
            table.update({key: SystemUtterance(key, []) for key in missing})
        elif missing:
            log.warning(
                f"{system.name}: it lacks {len(missing):,} utterances, and has no vote on them."
            )
    return [[table[key] for table in tables if key in table] for key in everything]


def _matched(systems: list[System]) -> list[list[SystemUtterance]]:
    """Group the systems' utterances: by id, line by line, or as whole texts."""
    lists = [system.utterances for system in systems]
    firsts = [utterances[0].id for utterances in lists]
    if all(len(utterances) == 1 for utterances in lists):
        if len(names := sorted(set(filter(None, firsts)))) > 1:
            log.warning(
                f"The files' ids differ ({', '.join(names)}); they are taken for one recording."
            )
        return [[utterances[0] for utterances in lists]]
    if all(firsts):
        return _by_id(systems)
    for lines in (lists, [[u for u in utterances if u.words or u.id] for utterances in lists]):
        if len(set(map(len, lines))) == 1:
            note("Not all files have ids, so their lines are matched in order.")
            return list(map(list, zip(*lines, strict=True)))
    if any(utterances[0].id and len(utterances) > 1 for utterances in lists):
        name = next(system.name for system in systems if not system.utterances[0].id)
        raise NgraftError(f"{name}: it has no ids to match it by. If it has, give --format kaldi.")
    note("The files have no ids, and differ in their lines, so they are matched as whole texts.")
    return [[replace(own[0], words=[w for u in own for w in u.words]) for own in lists]]


def _in_time(words: list[WrittenSpan]) -> Iterator[Word]:
    """The words with start times that never decrease.

    A word that no timed system has follows the one before it.
    """
    start = end = 0.0
    for word in words:
        start = end if math.isnan(word.start) else max(word.start, start)
        end = start if math.isnan(word.end) else max(word.end, start)
        yield Word(LONE_SIGN_SPACE.sub("", word.text), start, end, word.confidence or 0)


def _read(sources: Sequence[str], language: str, form: TextFormat) -> list[System]:
    files = []
    known = set[str]()
    for source in sources:
        files.append(read_transcript_file(Path(source), language, form, known, PREDICTION_COLUMNS))
        note(f"{source}: read as {files[-1].described}.")
        known.update(files[-1].ids or ())
    return [
        System(source, _utterances(file, source, known), file.format == "ctm")
        for source, file in zip(sources, files, strict=True)
    ]


def combine(
    sources: Sequence[str], output: PathLike, language: str, form: TextFormat
) -> tuple[int, int]:
    """Vote on the systems' transcripts, write the result, and count its utterances and words.

    The earlier system wins a tie.
    """
    if not 2 <= len(sources) <= MAX_SYSTEMS:
        raise NgraftError(f"Give 2 to {MAX_SYSTEMS} transcripts to combine, the best first.")
    systems = _read(sources, language, form)
    silent = [each for each in systems if not any(u.words or u.id for u in each.utterances)]
    if len(silent) == len(systems):
        raise NgraftError(f"{sources[0]}: no file has any words. Give transcripts.")
    for system in silent:
        log.warning(
            f"{system.name}: it is empty, so it votes for no word. If it failed, leave it out."
        )
    if len(sources) == 2:
        log.warning("Two systems can only tie, so the first mostly wins. Give three or more.")
    heard = [system for system in systems if system not in silent]
    groups = _matched(heard) if heard[1:] else [[each] for each in heard[0].utterances]
    voter = Voter(Normalizer(language))
    lines = list[str]()
    count = 0
    for group in groups:
        words = voter.vote([*(utterance.words for utterance in group), *([] for _ in silent)])
        count += sum(len(word.text.split()) for word in words)
        if inner_suffix(output) != ".ctm":
            name = next(filter(None, (utterance.id for utterance in group)), "")
            lines.append(f"{name} {_text(words)}".strip())
        elif place := next(filter(None, (utterance.place for utterance in group)), None):
            lines += ctm_lines(place[0], _in_time(words), place[1])
        elif words:
            raise NgraftError(f"{output}: CTM needs times, and no input has them all. Write .txt.")
    write_lines(output, lines)
    return len(groups), count
