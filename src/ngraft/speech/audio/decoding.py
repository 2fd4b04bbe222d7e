"""Decoding any audio or video file with FFmpeg, to its true end, whatever its header says."""

import logging
import os
import struct
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import av
import numpy as np

from ngraft.errors import NgraftError
from ngraft.speech.audio.suffixes import HEADERLESS
from ngraft.util.arrays import Array

log = logging.getLogger(__name__)
# In other containers, such as MP3, a seek lands by a guess from the bit rate.
SEEKS_EXACTLY = ("wav", "flac", "aiff", "mov", "matroska", "ogg", "nistsphere")
RUN_UP_SECONDS = 0.5  # a lossy decoder needs the packets before the one wanted
# Before PyAV 19, a tag that is not UTF-8 is an error unless we say otherwise.
LENIENT_TAGS: dict[str, Any] = (
    {"metadata_errors": "ignore"} if int(av.__version__.partition(".")[0]) < 19 else {}
)


class BadAudio(NgraftError):
    """One recording cannot be read; a batch goes on without it."""


class Frame(NamedTuple):
    rate: int
    samples: Array  # float32, a column per channel


def _understates_length(path: str) -> bool:
    """Whether a WAV's audio goes on where its header says that it ends, as after a crash."""
    with open(path, "rb") as stream:
        if stream.read(12)[::8] != b"RW":
            return False
        while len(head := stream.read(8)) == 8:
            name, size = struct.unpack("<4sI", head)
            stream.seek(size + size % 2, os.SEEK_CUR)
            if name == b"data":
                following = stream.read(8)
                is_chunk = following[:4].replace(b" ", b"x").isalnum()
                is_tag = following[:3] in (b"ID3", b"TAG")
                return len(following) == 8 and not (is_chunk or is_tag)
    return False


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
        if _understates_length(path):
            options["ignore_length"] = "1"
        url = f"file:{os.path.abspath(path)}"
        with av.open(url, format=form, options=options, **LENIENT_TAGS) as file:
            if not file.streams.audio:
                raise BadAudio(
                    f"{name}: not readable audio (it has no sound track). Check the file."
                )
            if len(file.streams.audio) > 1:
                _warn(
                    f"{name}: only the first of its {len(file.streams.audio)} sound tracks is read."
                )
            yield file, file.streams.audio[0]
    except (av.FFmpegError, OSError) as error:
        cause = error.strerror or type(error).__name__
        raise BadAudio(
            f"{name}: not readable audio ({cause}). Convert it to WAV or FLAC."
        ) from error


@cache
def _warn(message: str) -> None:
    log.warning(message)


def _as_floats(frame: Any) -> Array:
    channels = frame.layout.nb_channels
    kind = np.dtype(av.audio.frame.format_dtypes[frame.format.name])
    if frame.format.is_planar:
        raw = np.column_stack([np.frombuffer(plane, kind, frame.samples) for plane in frame.planes])
    else:
        raw = np.frombuffer(frame.planes[0], kind, frame.samples * channels).reshape(-1, channels)
    if kind.kind == "f":
        return raw.astype(np.float32)
    full_scale = np.float32(2 ** (8 * kind.itemsize - 1))
    samples = raw.astype(np.float32) / full_scale
    return samples - 1 if kind.kind == "u" else samples  # unsigned silence is at half scale


def channel_count(path: str, name: str) -> int:
    with _opened(path, name) as (_, stream):
        return int(stream.layout.nb_channels)


def frames(path: str, name: str, start: float = 0.0) -> Generator[Frame, None, None]:
    """The audio from `start` seconds on. `name` is the file's name in messages."""
    with _opened(path, name) as (file, stream):
        origin = stream.start_time or 0
        run_up = start - RUN_UP_SECONDS
        if run_up > 0 and file.format.name.split(",")[0] in SEEKS_EXACTLY:
            try:
                file.seek(origin + int(run_up / stream.time_base), stream=stream)
            except av.FFmpegError:
                file.seek(0)
        damaged = 0
        decoded = 0
        to_skip = None if start else 0
        for packet in file.demux(stream):
            if (
                run_up > 0
                and packet.pts is not None
                and (packet.pts + packet.duration - origin) * stream.time_base < run_up
            ):
                continue
            try:
                packet_frames = packet.decode()
            except av.InvalidDataError:
                damaged += 1
                continue
            for frame in packet_frames:
                if to_skip is None:
                    at = float(((frame.pts or 0) - origin) * stream.time_base)
                    to_skip = max(
                        round(start * frame.sample_rate) - round(at * frame.sample_rate), 0
                    )
                samples = _as_floats(frame)[to_skip:]
                to_skip = max(to_skip - frame.samples, 0)
                decoded += 1
                if len(samples):
                    yield Frame(frame.sample_rate, samples)
        if damaged and not decoded:
            raise BadAudio(f"{name}: not readable audio (its data is damaged). Copy it again.")
        if damaged > 1:  # one is usually a tag at the end
            _warn(f"{name}: {damaged} damaged pieces are skipped, so later times may be early.")
