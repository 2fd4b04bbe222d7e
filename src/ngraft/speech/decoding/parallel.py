"""Decoding many recordings, or one long one, on several cores."""

import math
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, replace

from ngraft.speech.audio.clips import Clip
from ngraft.speech.audio.decoding import BadAudio
from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.decoding.progress import AudioProgress
from ngraft.speech.decoding.words import Hypothesis, joined_segments, report_remarks
from ngraft.text.languages import AUTO
from ngraft.util.notes import note
from ngraft.util.processes import forked_map
from ngraft.util.threads import ordered_map

THREADS = 2  # so that one segment's search, in Python, runs beside the next one's encoder


@dataclass(frozen=True)
class _Task:
    clip: int
    segment: AudioSegment | None = None
    error: str | None = None
    is_last: bool = False  # of its clip, so that the clip's result need not wait for the next one


def _tasks(decoder: Decoder, clips: Sequence[Clip]) -> Iterator[_Task]:
    for number, clip in enumerate(clips):
        held = _Task(number)
        try:
            for segment in decoder.segments(clip):
                if held.segment:
                    yield held
                held = _Task(number, segment)
        except BadAudio as error:
            held = _Task(number, error=str(error))
        yield replace(held, is_last=True)


def _joined(lists: list[list[Hypothesis]]) -> list[Hypothesis]:
    """Return a clip's list, whose n-th hypothesis joins the n-th best of every segment."""
    ranks = range(max(map(len, lists)))
    return [joined_segments([found[min(n, len(found) - 1)] for found in lists]) for n in ranks]


def transcribe_all(
    decoder: Decoder, clips: Sequence[Clip], workers: int, most: int | None = None
) -> Generator[list[Hypothesis] | BadAudio, None, None]:
    """Yield each clip's transcript as a list of one, or with `most` a list of up to so many."""

    def decoded(task: _Task) -> tuple[_Task, list[list[Hypothesis]]]:
        found = decoder.decode(task.segment, most or 1) if task.segment else [[Hypothesis([], 0)]]
        return replace(task, segment=None), list(found)

    progress = AudioProgress(clips)
    lists = []
    try:
        if clips:
            progress.show(0, 0)
        tasks = _tasks(decoder, clips)
        if decoder.concurrency == "threads" and workers > 1:
            results = ordered_map(decoded, tasks, THREADS)
        else:
            results = forked_map(decoded, tasks, workers if decoder.concurrency else 1)
        for task, found in results:
            lists += found
            heard_until = max((word.end for word in found[-1][0].words), default=0)
            if task.is_last:
                progress.hide()
                whole = _joined(lists)
                source = clips[task.clip].source
                report_remarks(whole[0], source)
                if decoder.language == AUTO and whole[0].language:
                    note(f"{source}: the language seems to be {whole[0].language}.")
                yield BadAudio(task.error) if task.error else whole
                lists = []
                heard_until = math.inf
            progress.show(task.clip, heard_until - clips[task.clip].start)
    finally:
        progress.hide()
