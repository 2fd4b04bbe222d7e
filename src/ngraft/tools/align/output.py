"""Writing an alignment in the format that a name asks for."""

import json
from bisect import bisect_right
from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict, replace
from itertools import groupby
from pathlib import Path
from typing import Any

from ngraft.errors import NgraftError
from ngraft.speech.audio.names import recording_names
from ngraft.speech.decoding.words import Word
from ngraft.speech.metrics.pairing import ctm_lines
from ngraft.speech.output.subtitles import srt_lines, vtt_lines
from ngraft.tools.align.clips import write_clips
from ngraft.tools.align.page import render_page
from ngraft.tools.align.result import Alignment
from ngraft.tools.align.subtitles import cues
from ngraft.tools.align.textgrid import textgrid_lines
from ngraft.util.files import PathLike, write_lines

FORMAT = 1
MAX_LISTED = 5


def as_record(alignment: Alignment) -> dict[str, Any]:
    return {"format": FORMAT, **asdict(alignment)}


def _ctm_lines(alignment: Alignment) -> Iterator[str]:
    spoken = (word for word in alignment.words if word.start is not None)
    words = (Word(word.text, *word.times, word.confidence or 0) for word in spoken)
    files, starts = zip(*alignment.parts or [(alignment.audio, 0.0)], strict=True)
    names = recording_names(files)
    for part, group in groupby(words, lambda w: bisect_right(starts, (w.start + w.end) / 2) - 1):
        moved = (replace(w, start=max(w.start, starts[part])).shifted(-starts[part]) for w in group)
        yield from ctm_lines(names[files[part]], moved)


WRITERS: dict[str, Callable[[Alignment], Iterable[str]]] = {
    ".ctm": _ctm_lines,
    ".textgrid": textgrid_lines,
    ".srt": lambda alignment: srt_lines(cues(alignment)),
    ".vtt": lambda alignment: vtt_lines(cues(alignment)),
    ".json": lambda alignment: [json.dumps(as_record(alignment), ensure_ascii=False)],
    ".html": lambda alignment: [render_page(alignment)],
}


def output_format(path: PathLike, method: str) -> str:
    """The suffix of the format that the path asks for, or "" for a Kaldi folder."""
    suffix = "" if str(path).endswith("/") or Path(path).is_dir() else Path(path).suffix.lower()
    if suffix and suffix not in WRITERS:
        raise NgraftError(
            f"{path}: unknown format. End the name in .ctm, .TextGrid, .srt, .vtt, .json or .html, "
            "or in / for a Kaldi folder."
        )
    if method == "pauses" and suffix in ("", ".ctm"):
        raise NgraftError(
            f"{path}: this needs word times, and pauses give only sentence times. Write .srt, "
            ".vtt, .TextGrid, .json or .html, or give --rules or a --decoder for the language."
        )
    return suffix


def write_alignment(alignment: Alignment, path: PathLike) -> None:
    """Write CTM, TextGrid, SRT, VTT, JSON or HTML by the suffix; without one, a Kaldi folder."""
    if suffix := output_format(path, alignment.method):
        write_lines(path, WRITERS[suffix](alignment))
    else:
        write_clips(alignment, Path(path))


def summary_lines(alignment: Alignment) -> Iterator[str]:
    if not alignment.words:
        yield f"Aligned {len(alignment.sentences):,} sentences by their pauses and lengths."
        return
    spoken = sum(word.start is not None for word in alignment.words)
    how = {"rules": " by letter rules", "trained": " with learnt phones"}.get(alignment.method, "")
    yield f"Aligned {spoken:,} of {len(alignment.words):,} words{how}."
    longest = sorted(alignment.unspoken_text, key=lambda span: -len(span.text))[:MAX_LISTED]
    for span in sorted(longest, key=lambda span: span.characters):
        line = alignment.text.count("\n", 0, span.characters[0]) + 1
        words = span.text.split()
        shown = (
            " ".join(words)
            if len(words) <= 10
            else f"{' '.join(words[:5])} … {' '.join(words[-4:])}"
        )
        yield f"Not spoken, from line {line}: {shown[:120]}"
    others = sorted(alignment.unmatched_speech, key=lambda span: span[0] - span[1])[:MAX_LISTED]
    for start, end in sorted(others):
        yield f"Not in the text: speech from {start:.1f} to {end:.1f} s"
    gaps = len(alignment.unspoken_text) + len(alignment.unmatched_speech)
    if more := gaps - len(longest) - len(others):
        yield f"{more:,} shorter gaps are listed in the JSON output."
