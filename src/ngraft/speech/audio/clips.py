"""Reading audio as mono samples at a model's rate, a block at a time."""

import logging
import os
import subprocess
import tempfile
from collections import Counter
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path

import numpy as np
import soxr

from ngraft.errors import NgraftError
from ngraft.speech.audio.decoding import BadAudio, Frame, channels_in, frames
from ngraft.speech.audio.suffixes import AUDIO_SUFFIXES, TRANSCRIPT_SUFFIXES
from ngraft.util.arrays import Array
from ngraft.util.files import PathLike, files_below, inner_suffix
from ngraft.util.hashing import stamp
from ngraft.util.notes import examples, warn_of_broken_links, warn_once
from ngraft.util.turns import give_way

log = logging.getLogger(__name__)
BLOCK_SECONDS = 10
MIN_RATE = 4000
MIX = -1


@dataclass(frozen=True)
class Clip:
    """A recording, or a part of one."""

    source: str  # a path, or a shell command that prints audio
    start: float = 0.0
    end: float | None = None
    channel: int | None = None  # from 0, or MIX. None mixes too, but lets a decoder choose
    is_command: bool = False
    followed_by: tuple[str, ...] = ()  # further files of a whole recording
    given: Frame | None = field(default=None, compare=False, repr=False)  # `source` only names it

    def parts(self) -> list["Clip"]:
        sources = self.source, *self.followed_by
        return [replace(self, source=source, followed_by=()) for source in sources]

    @property
    def channel_number(self) -> str:
        """The channel as CTM and its kin write it, counted from 1."""
        return str(max(self.channel or 0, 0) + 1)


def _audio_below(folder: Path) -> list[Path]:
    warn_of_broken_links(folder)
    files = files_below(folder)
    audio = [file for file in files if file.suffix.lower() in AUDIO_SUFFIXES]
    if not audio:
        raise NgraftError(
            f"{folder}: no audio or video here. Give files such as .wav, .mp3 or .mp4."
        )
    stems = {file.with_suffix("") for file in audio}
    transcripts = {
        f for f in files if inner_suffix(f) in TRANSCRIPT_SUFFIXES and f.with_suffix("") in stems
    }
    if skipped := Counter(
        str(f.relative_to(folder)) for f in sorted({*files} - {*audio} - transcripts)
    ):
        log.warning(
            f"{folder}: skipped {len(skipped):,} files that are not audio: {examples(skipped)}."
        )
    return audio


def audio_files(paths: Iterable[PathLike]) -> list[Path]:
    """The files named, and the audio files under the folders named."""
    per_path = (_audio_below(path) if path.is_dir() else [path] for path in map(Path, paths))
    return list(dict.fromkeys(file for files in per_path for file in files))


@contextmanager
def as_file(clip: Clip) -> Iterator[str]:
    """The path of the clip's audio. A command's output is saved in a temporary file."""
    if not clip.is_command:
        yield clip.source
        return
    with tempfile.NamedTemporaryFile() as output:
        if subprocess.run(
            clip.source, shell=True, stdin=subprocess.DEVNULL, stdout=output
        ).returncode:
            raise BadAudio(f"`{clip.source}` failed. Try the command by hand.")
        yield output.name


def channel_count(clip: Clip) -> int:
    if clip.given:
        return int(clip.given.samples.shape[1])
    with as_file(clip) as path:
        return channels_in(path, clip.source)


def _frames(clip: Clip) -> Generator[Frame, None, None]:
    if clip.given:
        rate, samples = clip.given
        for first in range(round(clip.start * rate), len(samples), rate):
            yield Frame(rate, samples[first : first + rate])
    else:
        with as_file(clip) as path:
            yield from frames(path, clip.source, clip.start)


def raw_blocks(clip: Clip) -> Generator[Frame, None, None]:
    """The clip with all its channels, at the file's rate, which may change between blocks."""
    if clip.followed_by:
        yield from (block for part in clip.parts() for block in raw_blocks(part))
        return
    pending: list[Array] = []
    rate = 0
    size = 0
    seconds = clip.start  # where the pending block starts
    with closing(_frames(clip)) as source:
        for frame in source:
            if frame.rate < MIN_RATE:
                raise BadAudio(
                    f"{clip.source}: {frame.rate} Hz is too low for speech. Check its header."
                )
            channels = frame.samples.shape[1]
            changed = pending and (frame.rate != rate or channels != pending[0].shape[1])
            if changed or size >= BLOCK_SECONDS * frame.rate:
                yield Frame(rate, np.concatenate(pending))
                give_way()
                seconds += size / rate
                pending = []
                size = 0
            rate = frame.rate
            left = None  # samples until the clip's end
            if clip.end is not None:
                left = round(clip.end * rate) - round(seconds * rate) - size
            pending.append(frame.samples[:left])
            size += len(pending[-1])
            if left is not None and left <= len(frame.samples):
                break
    if pending:
        yield Frame(rate, np.concatenate(pending))
    elif clip.start and _length(clip) < clip.start - 1e-3:
        raise BadAudio(f"{clip.source}: it ends before {clip.start} s. Check the segment times.")


@lru_cache(maxsize=256)
def _counted_length(whole: Clip, _version: object) -> float:
    """The seconds of audio in a whole recording. `_version` only keeps the cache fresh."""
    return sum(len(block) / rate for rate, block in raw_blocks(whole))


def _length(clip: Clip) -> float:
    version = os.path.isfile(clip.source) and stamp(clip.source)
    return _counted_length(Clip(clip.source, is_command=clip.is_command), version)


def duration(clip: Clip) -> float:
    return min(clip.end or np.inf, sum(map(_length, clip.parts()))) - clip.start


def read_blocks(clip: Clip, rate: int, warn: bool = True) -> Iterator[Array]:
    """The clip as float32 blocks between -1 and 1."""
    nothing = np.empty(0, np.float32)
    resampler = None
    source_rate = rate
    for block_rate, block in raw_blocks(clip):
        if block_rate != source_rate:
            yield resampler.resample_chunk(nothing, last=True) if resampler else nothing
            source_rate = block_rate
            resampler = soxr.ResampleStream(source_rate, rate, 1) if source_rate != rate else None
            if warn and source_rate < rate:
                warn_once(
                    f"Audio at {source_rate} Hz is upsampled to the model's {rate} Hz, which "
                    "costs accuracy."
                )
        picked = clip.channel is not None and 0 <= clip.channel < block.shape[1]
        mono = np.nan_to_num(block[:, clip.channel] if picked else block.mean(axis=1))
        yield resampler.resample_chunk(mono) if resampler else mono
    yield resampler.resample_chunk(nothing, last=True) if resampler else nothing


def as_pcm(samples: Array) -> bytes:
    """The samples as 16-bit little-endian PCM."""
    return np.clip(np.rint(samples * 32768), -32768, 32767).astype("<i2").tobytes()
