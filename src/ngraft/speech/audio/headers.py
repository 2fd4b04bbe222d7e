"""What an audio file's header says of its length, where FFmpeg would hide a mismatch."""

import os
import re
import struct
from typing import Any

import av

STREAMED_WAV_BYTES = 0x7FFF0000  # a writer that cannot seek leaves so large a size
HEAD_BYTES = 1 << 20
MAX_OGG_PAGE_BYTES = 1 << 16
STATE_LENGTH = ("flac", "aiff", "mov", "matroska", "caf", "asf", "avi")
MP3_FRAME_COUNT = re.compile(rb"\0(?:Xing|Info)\0\0\0[\x01-\x0f](.{4})", re.DOTALL)
SPHERE_SAMPLE_COUNT = re.compile(rb"sample_count -i (\d{1,12})")
MATROSKA_LENGTH = re.compile(r"(\d+):(\d+):(\d+\.?\d*)")


def _wav_data(path: str) -> tuple[int, bytes]:
    """Return the stated size of a WAV's audio, and the eight bytes that follow so much."""
    with open(path, "rb") as stream:
        if stream.read(12)[::8] == b"RW":
            long_size = 0
            while len(head := stream.read(8)) == 8:
                name, size = struct.unpack("<4sI", head)
                if name == b"ds64":  # RF64 has the audio's size here
                    long_size = int.from_bytes(stream.peek(16)[8:16], "little") % 2**62
                elif name == b"data" and long_size:
                    size = long_size
                stream.seek(min(size + size % 2, os.path.getsize(path)), os.SEEK_CUR)
                if name == b"data":
                    return size, stream.read(8)
    return 0, b""


def understates_length(path: str) -> bool:
    """Whether a WAV's audio goes on where its header says that it ends, as after a crash."""
    following = _wav_data(path)[1]
    is_chunk = following[:4].replace(b" ", b"x").isalnum()
    is_tag = following[:3] in (b"ID3", b"TAG")
    return len(following) == 8 and not (is_chunk or is_tag)


def ends_inside_a_page(path: str) -> bool:
    """Whether an Ogg file is cut short. Its header has no length, but each page has its own."""
    with open(path, "rb") as stream:
        stream.seek(max(os.path.getsize(path) - MAX_OGG_PAGE_BYTES, 0))
        _, mark, page = stream.read().rpartition(b"OggS\0")
    count = page[21] if page[21:] else 0
    return bool(mark) and len(page) < 22 + count + sum(page[22 : 22 + count])


def _search_head(path: str, pattern: re.Pattern[bytes]) -> bytes:
    with open(path, "rb") as stream:
        found = pattern.search(stream.read(HEAD_BYTES))
    return found[1] if found else b""


def promised_seconds(path: str, file: Any, stream: Any) -> float:
    """Return the length of the sound that a header vouches for; 0 where FFmpeg only guesses one."""
    form = file.format.name.split(",")[0]
    rate = stream.sample_rate
    if form == "wav" and stream.bit_rate and stream.codec_context.name.startswith("pcm"):
        size = _wav_data(path)[0]
        return 0 if STREAMED_WAV_BYTES <= size < 2**32 else float(8 * size / stream.bit_rate)
    if form == "mp3" and rate:
        samples_per_frame = 1152 if rate >= 32000 else 576
        frames = int.from_bytes(_search_head(path, MP3_FRAME_COUNT))
        return float(max(frames - 3, 0) * samples_per_frame / rate)  # less the encoder's padding
    if form == "nistsphere" and rate:
        return float(int(_search_head(path, SPHERE_SAMPLE_COUNT) or 0) / rate)
    if form not in STATE_LENGTH:
        return 0
    if stream.duration:
        return float(stream.duration * stream.time_base)
    origin = (file.start_time or 0) / av.time_base
    if tagged := MATROSKA_LENGTH.fullmatch(stream.metadata.get("DURATION", "")):
        return float(3600 * int(tagged[1]) + 60 * int(tagged[2]) + float(tagged[3]) - origin)
    return float((file.duration or 0) / av.time_base - origin) if len(file.streams) == 1 else 0
