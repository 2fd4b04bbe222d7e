"""Decoding any audio or video file with FFmpeg, to its true end, whatever its header says."""

import os
from collections.abc import Callable, Generator, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import av
import numpy as np

from ngraft.errors import NgraftError
from ngraft.speech.audio.headers import ends_inside_a_page, promised_seconds, understates_length
from ngraft.speech.audio.suffixes import HEADERLESS
from ngraft.util.arrays import Array
from ngraft.util.notes import warn_once

# In other containers, such as MP3, a seek lands by a guess from the bit rate.
SEEKS_EXACTLY = ("wav", "flac", "aiff", "mov", "matroska", "ogg", "nistsphere")
RUN_UP_SECONDS = 0.5  # a lossy decoder needs the packets before the one wanted
MIN_DELAY_SECONDS = 0.03  # less is a codec's lead-in
MIN_GAP_SECONDS = 0.1  # less is jitter in the time stamps
MIN_MISSING_SECONDS = 0.3  # less is a codec's padding
MAX_GAP_SECONDS = 6 * 3600
# Players take a longer gap in these for a jump of the clock, and go on at once.
BROADCAST_FORMATS = ("mpegts", "mpeg")
MAX_BROADCAST_GAP_SECONDS = 10
# Before PyAV 19, a tag that is not UTF-8 is an error unless we say otherwise.
LENIENT_TAGS: dict[str, Any] = (
    {"metadata_errors": "ignore"} if int(av.__version__.partition(".")[0]) < 19 else {}
)


class BadAudio(NgraftError):
    """One recording cannot be read; a batch goes on without it."""


class Frame(NamedTuple):
    rate: int
    samples: Array  # float32, a column per channel


@contextmanager
def _opened(path: str, name: str) -> Iterator[tuple[Any, Any]]:
    """The open file and its first audio stream. FFmpeg's errors become BadAudio."""
    if not os.path.isfile(path):
        raise BadAudio(f"{name}: no such file. Check the path.")
    form, rate = HEADERLESS.get(Path(path).suffix.lower(), (None, None))
    options = {"protocol_whitelist": "file"}  # a playlist may name addresses
    try:
        if rate:
            options["sample_rate"] = str(rate)
        if understates_length(path):
            options["ignore_length"] = "1"
        url = f"file:{os.path.abspath(path)}"
        with av.open(url, format=form, options=options, **LENIENT_TAGS) as file:
            if not file.streams.audio:
                raise BadAudio(
                    f"{name}: not readable audio (it has no sound track). Check the file."
                )
            if len(file.streams.audio) > 1:
                warn_once(
                    f"{name}: only the first of its {len(file.streams.audio)} sound tracks is read."
                )
            yield file, file.streams.audio[0]
    except (av.FFmpegError, OSError) as error:
        cause = error.strerror or type(error).__name__
        raise BadAudio(
            f"{name}: not readable audio ({cause}). If it was cut short, copy it again; else "
            "convert it to WAV or FLAC."
        ) from error


def _float_converter() -> Callable[[Any], Array]:
    # A resampler takes one kind of frame, and a stream may change its kind.
    resampler_for = cache(lambda *_kind: av.AudioResampler("flt"))

    def as_floats(frame: Any) -> Array:
        resampler = resampler_for(frame.format.name, frame.layout.name, frame.sample_rate)
        [packed] = resampler.resample(frame)
        samples: Array = packed.to_ndarray().reshape(-1, frame.layout.nb_channels)
        return samples

    return as_floats


def channels_in(path: str, name: str) -> int:
    with _opened(path, name) as (_, stream):
        return int(stream.layout.nb_channels)


def stated_seconds(path: str) -> float:
    """Return the length that a file's header gives, which may be wrong; 0 if there is none."""
    with suppress(BadAudio), _opened(path, path) as (file, _):
        return float((file.duration or 0) / av.time_base)
    return 0.0


def _decoded(file: Any, stream: Any, name: str, earliest: float | None) -> Iterator[Any]:
    """Yield FFmpeg's frames, but for those that end before a time in the file's own clock."""
    damaged = 0
    decoded = 0
    for packet in file.demux(stream):
        is_timed = earliest is not None and packet.pts is not None
        if is_timed and (packet.pts + (packet.duration or 0)) * stream.time_base < earliest:
            continue
        try:
            packet_frames = packet.decode()
        except av.InvalidDataError:
            damaged += 1
            continue
        decoded += len(packet_frames)
        yield from packet_frames
    if damaged and not decoded:
        raise BadAudio(f"{name}: not readable audio (its data is damaged). Copy it again.")
    if damaged > 1:  # one is usually a tag at the end
        warn_once(f"{name}: {damaged} damaged pieces are skipped.")


def _silence(seconds: float, like: Frame) -> Iterator[Frame]:
    left = round(seconds * like.rate)
    while left > 0:
        yield Frame(like.rate, np.zeros((min(left, like.rate), like.samples.shape[1]), np.float32))
        left -= like.rate


def frames(path: str, name: str, start: float = 0.0) -> Generator[Frame, None, None]:
    """Yield the audio from `start` seconds on. `name` is the file's name in messages.

    Times are a player's: where the sound starts late or has a gap, silence stands in.
    """
    with _opened(path, name) as (file, stream):
        origin = (file.start_time or 0) / av.time_base
        earliest = origin + start - RUN_UP_SECONDS if start > RUN_UP_SECONDS else None
        form = file.format.name.split(",")[0]
        if earliest is not None and form in SEEKS_EXACTLY:
            try:
                file.seek(int(earliest / stream.time_base), stream=stream)
            except av.FFmpegError:
                file.seek(0)
        longest_gap = MAX_BROADCAST_GAP_SECONDS if form in BROADCAST_FORMATS else MAX_GAP_SECONDS
        as_floats = _float_converter()
        position = None  # where the next frame starts, if it follows without a gap
        for each in _decoded(file, stream, name, earliest):
            frame = Frame(each.sample_rate, as_floats(each))
            expected = position or 0.0
            stamped = expected if each.pts is None else float(each.pts * stream.time_base) - origin
            if position is None:
                position = stamped if start or stamped > MIN_DELAY_SECONDS else 0.0
                yield from _silence(min(position - start, MAX_GAP_SECONDS), frame)
            elif MIN_GAP_SECONDS < stamped - position <= longest_gap:
                yield from _silence(stamped - max(position, start), frame)
                position = stamped
            elif abs(stamped - position) > MIN_GAP_SECONDS:  # the clock has jumped
                origin += stamped - position
            early = max(round(start * frame.rate) - round(position * frame.rate), 0)
            position += len(frame.samples) / frame.rate
            if early < len(frame.samples):
                yield Frame(frame.rate, frame.samples[early:])
        promised = promised_seconds(path, file, stream)
        if (position is not None or not start) and promised - (position or 0) > MIN_MISSING_SECONDS:
            warn_once(
                f"{name}: it ends after {position or 0:.1f} s, and its header promises "
                f"{promised:.1f} s. The rest is missing; copy the file again."
            )
        if form == "ogg" and ends_inside_a_page(path):
            warn_once(f"{name}: it breaks off after {position or 0:.1f} s. Copy the file again.")
