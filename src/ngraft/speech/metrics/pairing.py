"""Pairing references with hypotheses: by id, by time, line by line, or as whole texts."""

import logging
import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.speech.decoding.words import Word
from ngraft.text.formats import transcripts
from ngraft.text.formats.detection import read_text_file, read_transcript_file
from ngraft.text.formats.source import TextFile
from ngraft.text.formats.tables import PREDICTION_COLUMNS, find_column
from ngraft.text.formats.transcripts import StmSegment, TimedWord, channel_number
from ngraft.util.files import PathLike
from ngraft.util.notes import note, silenced

log = logging.getLogger(__name__)
Timed = dict[tuple[str, str], list[Word]]  # per recording and channel
Pairs = list[tuple[str, str]]
LIKELY_PREDICTION = re.compile(r"(?i)transcri|pred|hyp|asr|stt|whisper|recogni|decod|output|result")


def ctm_lines(
    recording: str, words: Iterable[Word], channel: int | str | None = None
) -> Iterator[str]:
    """The words as lines of CTM. `channel` counts from 0, or is an STM's own name for it."""
    name = f"{recording} {channel if isinstance(channel, str) else max(channel or 0, 0) + 1}"
    for w in (part for word in words for part in word.split()):
        yield f"{name} {w.start:.3f} {w.end - w.start:.3f} {w.text} {w.confidence:.3f}"


def read_ctm(path: PathLike, language: str | None) -> Timed:
    lines = read_text_file(path, language, TextFormat("ctm")).numbered
    timed = transcripts.parse_ctm(lines, str(path))
    return {
        key: [
            Word(w.text, w.start, w.end, 1 if w.confidence is None else w.confidence) for w in words
        ]
        for key, words in timed.items()
    }


def _by_time(
    segments: list[StmSegment], timed: dict[tuple[str, str], list[TimedWord]], name: str
) -> Pairs:
    """Pair each STM segment with its CTM words.

    As in sclite, a word goes to the first segment that ends after its midpoint.
    """
    groups: dict[tuple[str, str], list[StmSegment]] = defaultdict(list)
    for segment in sorted(segments, key=lambda segment: segment.start):
        groups[segment.recording, channel_number(segment.channel)].append(segment)
    if unknown := sorted(timed.keys() - groups.keys()):
        raise NgraftError(
            f"{name}: the reference has no recording {unknown[0][0]} with channel "
            f"{unknown[0][1]}. Use the same names in both files."
        )
    pairs = []
    for key, group in groups.items():
        ends = list(accumulate((segment.end for segment in group), max))
        hypotheses: list[list[str]] = [[] for _ in group]
        for word in timed.get(key, []):
            place = bisect_right(ends, (word.start + word.end) / 2)
            hypotheses[min(place, len(group) - 1)].append(word.text)
        pairs += [
            (s.text, " ".join(h)) for s, h in zip(group, hypotheses, strict=True) if not s.ignored
        ]
    return pairs


def by_id(
    references: dict[str, str],
    hypotheses: dict[str, str],
    reference: PathLike,
    hypothesis: PathLike,
) -> Pairs:
    if unknown := sorted(hypotheses.keys() - references.keys()):
        problem = f"{hypothesis}: {len(unknown)} ids, such as {unknown[0]}, are not in {reference}"
        if len(unknown) == len(hypotheses):
            raise NgraftError(f"{problem}. Use the same utterance ids in both files.")
        log.warning(f"{problem}; they are not scored.")
    if missing := len(references.keys() - hypotheses.keys()):
        log.warning(
            f"{hypothesis}: {missing} utterances have no hypothesis; their words count as deleted."
        )
    return [(text, hypotheses.get(key, "")) for key, text in references.items()]


def _by_line(
    reference_lines: list[str],
    hypothesis_lines: list[str],
    reference: PathLike,
    hypothesis: PathLike,
) -> Pairs:
    references, hypotheses = (
        [line for line in lines if line.strip()] for lines in (reference_lines, hypothesis_lines)
    )
    if len(references) == len(hypotheses):
        return list(zip(references, hypotheses, strict=True))
    size = len(references)
    if (
        reference_lines[:size] == references
        and len(hypothesis_lines) >= size
        and not "".join(hypothesis_lines[size:]).strip()
    ):
        return list(zip(references, hypothesis_lines, strict=False))  # blank lines are silence
    if 1 in (size, len(hypotheses)) or not hypotheses:
        note("One file has a single line, so both are scored as whole texts.")
        return [(" ".join(references), " ".join(hypotheses))]
    raise NgraftError(
        f"{reference} has {size} lines and {hypothesis} has {len(hypotheses)}, with no utterance "
        "ids to match them by. Start each line with an id; if they do, give --format kaldi."
    )


def _other_transcripts(reference: TextFile, hypothesis: TextFile) -> list[str]:
    """Name the columns that may be the real hypothesis, if the one read is a copy of the reference.

    A recogniser's output often has the reference under `text`, and its own words beside it.
    """
    table = hypothesis.table
    if not (table and table.header and table.rows) or {*hypothesis.lines} - {*reference.lines}:
        return []
    words = set(_whole(hypothesis).casefold().split())
    columns = ((name, table.cells(number)) for number, name in enumerate(table.header))
    return [
        name
        for name, cells in columns
        if cells != hypothesis.lines
        and any(" " in cell for cell in cells)
        and words.intersection(" ".join(cells).casefold().split())
    ]


def _read_hypothesis(
    path: PathLike, language: str, chosen: TextFormat | None, reference: TextFile
) -> TextFile:
    known = set(reference.ids or ())
    file = read_transcript_file(path, language, chosen, known, PREDICTION_COLUMNS)
    is_prediction = file.table and find_column(file.table.header, PREDICTION_COLUMNS) is not None
    if is_prediction or not (others := _other_transcripts(reference, file)):
        return file
    problem = f"{path}: its usual column of text only repeats the reference"
    if others[1:] or not LIKELY_PREDICTION.search(others[0]):
        log.warning(
            f"{problem}. If the recogniser's words are under {' or '.join(map(repr, others))}, "
            "name that with --hypothesis-column."
        )
        return file
    log.warning(f"{problem}, so {others[0]!r} is scored. --hypothesis-column overrules that.")
    with silenced():
        return read_transcript_file(path, language, chosen, known, others)


def _whole(file: TextFile) -> str:
    return " ".join(file.lines)


def read_pairs(
    reference: PathLike,
    hypothesis: PathLike,
    language: str,
    reference_format: TextFormat | None = None,
    hypothesis_format: TextFormat | None = None,
    hypothesis_column: str | None = None,
) -> Pairs:
    """Each utterance's reference and hypothesis. A missing hypothesis counts as silence."""
    if Path(reference, "text").is_file():
        reference = Path(reference, "text")
    ref_file = read_transcript_file(reference, language, reference_format)
    if hypothesis_column:
        named = replace(hypothesis_format or TextFormat(), column=hypothesis_column)
        hyp_file = read_transcript_file(hypothesis, language, named, set(ref_file.ids or ()))
    else:
        hyp_file = _read_hypothesis(hypothesis, language, hypothesis_format, ref_file)
    if hyp_file.ids and (not ref_file.ids or ref_file.format == "ctm"):
        with silenced():
            ref_file = read_transcript_file(
                reference, language, reference_format, set(hyp_file.ids)
            )
    if not _whole(ref_file).strip():
        raise NgraftError(f"{reference}: the file is empty. Give a file with text in it.")
    note(f"{reference}: read as {ref_file.described}.")
    note(f"{hypothesis}: read as {hyp_file.described}.")
    silent = not _whole(hyp_file).strip()
    if ref_file.format == "stm" and (hyp_file.format == "ctm" or silent):
        segments = transcripts.parse_stm(ref_file.numbered, str(reference))
        return _by_time(
            segments, transcripts.parse_ctm(hyp_file.numbered, str(hypothesis)), str(hypothesis)
        )
    if ref_file.ids and (hyp_file.ids or silent):
        references = dict(zip(ref_file.ids, ref_file.lines, strict=False))
        hypotheses = dict(zip(hyp_file.ids or (), hyp_file.lines, strict=False))
        return by_id(references, hypotheses, reference, hypothesis)
    if ref_file.running or hyp_file.running:
        note("The files have no ids in common, so they are scored as whole texts.")
        return [(_whole(ref_file), _whole(hyp_file))]
    if ref_file.ids or hyp_file.ids:
        with_ids = reference if ref_file.ids else hypothesis
        without_ids = hyp_file if ref_file.ids else ref_file
        first_words = [line.split()[0] for line in without_ids.lines if line.strip()]
        if not any(map(str.isalpha, first_words)):
            raise NgraftError(
                f"{hypothesis}: its lines do not start as those of {reference} do. Use the same "
                "utterance ids in both files, or give --format text."
            )
        note(f"Only {with_ids} has ids, so lines are matched in order.")
    return _by_line(ref_file.lines, hyp_file.lines, reference, hypothesis)
