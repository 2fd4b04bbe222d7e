"""A Kaldi folder of the clips that were aligned with confidence."""

import logging
from collections.abc import Iterator, Sequence
from pathlib import Path
from statistics import fmean

from ngraft.errors import NgraftError
from ngraft.speech.audio.names import recording_name
from ngraft.speech.audio.wav import as_wav
from ngraft.tools.align.result import Alignment, Span
from ngraft.util.files import write_lines

log = logging.getLogger(__name__)
MIN_SECONDS = 1.0
MAX_SECONDS = 15.0
MIN_MEAN_CONFIDENCE = 0.7
MIN_WORD_CONFIDENCE = 0.1
MARGIN_SECONDS = 0.15


def _short_runs(words: Sequence[Span]) -> Iterator[Sequence[Span]]:
    """Split the words at their longest pauses, until each run is short enough for a clip."""
    pending = [words]
    while pending:
        run = pending.pop()
        if run[-1].times[1] - run[0].times[0] <= MAX_SECONDS or len(run) < 2:
            yield run
            continue
        middle = range(max(len(run) // 5, 1), len(run) - len(run) // 5)
        pauses = {n: run[n].times[0] - run[n - 1].times[1] for n in middle}
        cut = max(pauses, key=pauses.__getitem__)
        pending += [run[cut:], run[:cut]]


def confident_clips(alignment: Alignment) -> list[tuple[float, float, str]]:
    """The start, end and words of each clip that is aligned with confidence.

    A clip reaches a little into the pauses, but not into other speech.
    """
    runs = [run for words in alignment.runs() for run in _short_runs(words)]
    speech = sorted([*((r[0].times[0], r[-1].times[1]) for r in runs), *alignment.unmatched_speech])
    before = dict(zip(speech, [0, *(end for _, end in speech)], strict=False))
    after = dict(
        zip(speech, [*(start for start, _ in speech[1:]), alignment.duration], strict=True)
    )
    clips = []
    for run in runs:
        start, end = span = run[0].times[0], run[-1].times[1]
        confidences = [word.confidence or 0 for word in run]
        sure = fmean(confidences) >= MIN_MEAN_CONFIDENCE and min(confidences) >= MIN_WORD_CONFIDENCE
        if sure and end - start >= MIN_SECONDS:
            first = max(start - MARGIN_SECONDS, (before[span] + start) / 2)
            last = min(end + MARGIN_SECONDS, (end + after[span]) / 2)
            clips.append((first, last, " ".join(word.text for word in run)))
    return clips


def write_clips(alignment: Alignment, folder: Path) -> None:
    if not (clips := confident_clips(alignment)):
        raise NgraftError(
            f"{folder}: no clip is aligned with confidence. Read the JSON output to see why."
        )
    name = recording_name(alignment.audio)
    sound = as_wav(alignment.clip, folder / f"{name}.wav")
    named = {f"{name}-{round(clip[0] * 100):08}": clip for clip in clips}
    files = {
        "segments": [
            f"{key} {name} {start:.3f} {end:.3f}" for key, (start, end, _) in named.items()
        ],
        "text": [f"{key} {words}" for key, (*_, words) in named.items()],
        "utt2spk": [f"{key} {name}" for key in named],
        "spk2utt": [" ".join([name, *named])],
        "wav.scp": [f"{name} {sound.absolute()}"],
    }
    for file, lines in files.items():
        write_lines(folder / file, lines)
    seconds = sum(end - start for start, end, _ in clips)
    log.info(f"{folder}: {len(clips):,} clips, {seconds:,.0f} s of speech.")
