"""Pairing references with hypotheses: by id, by time, line by line, or as whole texts."""

import logging
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import accumulate
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.speech.decoding.decoder import Word
from ngraft.text.formats import transcripts
from ngraft.text.formats.detection import TextFile, read_text_file
from ngraft.text.formats.transcripts import StmSegment, TimedWord, channel_number
from ngraft.util.files import PathLike
from ngraft.util.notes import note

log = logging.getLogger(__name__)
Timed = dict[tuple[str, str], list[Word]]  # per recording and channel
Pairs = list[tuple[str, str]]


def ctm_lines(
    recording: str, words: Iterable[Word], channel: int | str | None = None
) -> Iterator[str]:
    """`channel` counts from 0, or is an STM's own name for it."""
    name = f"{recording} {channel if isinstance(channel, str) else max(channel or 0, 0) + 1}"
    for w in words:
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
    """As sclite does: a word goes to the first segment that ends after its midpoint."""
    groups: dict[tuple[str, str], list[StmSegment]] = defaultdict(list)
    for segment in sorted(segments, key=lambda segment: segment.start):
        groups[segment.recording, channel_number(segment.channel)].append(segment)
    if strangers := sorted(timed.keys() - groups.keys()):
        raise NgraftError(
            f"{name}: the reference has no recording {strangers[0][0]} with channel "
            f"{strangers[0][1]}. Use the same names in both files."
        )
    pairs = []
    for key, group in groups.items():
        ends = list(accumulate((segment.end for segment in group), max))
        heard: list[list[str]] = [[] for _ in group]
        for word in timed.get(key, []):
            place = bisect_right(ends, (word.start + word.end) / 2)
            heard[min(place, len(group) - 1)].append(word.text)
        pairs += [(s.text, " ".join(h)) for s, h in zip(group, heard, strict=True) if not s.ignored]
    return pairs


def _by_id(
    said: dict[str, str], heard: dict[str, str], reference: PathLike, hypothesis: PathLike
) -> Pairs:
    if strangers := sorted(heard.keys() - said.keys()):
        problem = (
            f"{hypothesis}: {len(strangers)} ids, such as {strangers[0]}, are not in {reference}"
        )
        if len(strangers) == len(heard):
            raise NgraftError(f"{problem}. Use the same utterance ids in both files.")
        log.warning(f"{problem}; they are not scored.")
    if missing := len(said.keys() - heard.keys()):
        log.warning(
            f"{hypothesis}: {missing} utterances have no hypothesis; their words count as deleted."
        )
    return [(text, heard.get(key, "")) for key, text in said.items()]


def _by_line(said: list[str], heard: list[str], reference: PathLike, hypothesis: PathLike) -> Pairs:
    references, hypotheses = ([line for line in lines if line.strip()] for lines in (said, heard))
    if len(references) == len(hypotheses):
        return list(zip(references, hypotheses, strict=True))
    size = len(references)
    if said[:size] == references and len(heard) >= size and not "".join(heard[size:]).strip():
        return list(zip(references, heard, strict=False))  # blank lines are silence
    if 1 in (size, len(hypotheses)) or not hypotheses:
        note("One file has a single line, so both are scored as whole texts.")
        return [(" ".join(references), " ".join(hypotheses))]
    raise NgraftError(
        f"{reference} has {size} lines and {hypothesis} has {len(hypotheses)}, with no utterance "
        "ids "
        "to match them by. Start each line with an id; if they do, give --format kaldi."
    )


def _whole(file: TextFile) -> str:
    return " ".join(file.lines)


def read_pairs(
    reference: PathLike,
    hypothesis: PathLike,
    language: str,
    reference_format: TextFormat | None = None,
    hypothesis_format: TextFormat | None = None,
) -> Pairs:
    """Each utterance's reference and hypothesis. A missing hypothesis counts as silence."""
    if Path(reference, "text").is_file():
        reference = Path(reference, "text")
    said = read_text_file(reference, language, reference_format)
    heard = read_text_file(hypothesis, language, hypothesis_format, set(said.ids or ()))
    if heard.ids and not said.ids:
        said = read_text_file(reference, language, reference_format, set(heard.ids))
    if not _whole(said).strip():
        raise NgraftError(f"{reference}: the file is empty. Give a file with text in it.")
    note(f"{reference}: read as {said.described}.")
    note(f"{hypothesis}: read as {heard.described}.")
    silent = not _whole(heard).strip()
    if said.format == "stm" and (heard.format == "ctm" or silent):
        segments = transcripts.parse_stm(said.numbered, str(reference))
        return _by_time(
            segments, transcripts.parse_ctm(heard.numbered, str(hypothesis)), str(hypothesis)
        )
    if said.ids and (heard.ids or silent):
        tables = (dict(zip(file.ids or (), file.lines, strict=False)) for file in (said, heard))
        return _by_id(next(tables), next(tables), reference, hypothesis)
    if said.running or heard.running:
        note("The files have no ids in common, so they are scored as whole texts.")
        return [(_whole(said), _whole(heard))]
    if said.ids or heard.ids:
        other = [line.split()[0] for line in (heard if said.ids else said).lines if line.strip()]
        if not any(map(str.isalpha, other)):
            raise NgraftError(
                f"{hypothesis}: its lines do not start as those of {reference} do. Use the same "
                "utterance ids in both files, or give --format text."
            )
        note(
            f"Only {reference if said.ids else hypothesis} has ids, so lines are matched in order."
        )
    return _by_line(said.lines, heard.lines, reference, hypothesis)
