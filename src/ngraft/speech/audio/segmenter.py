"""Cutting audio of any length into segments, at the pauses that the voice detector finds."""

from collections.abc import Generator, Iterator
from dataclasses import dataclass, replace
from itertools import chain, pairwise

import numpy as np

from ngraft.speech.audio.clips import MIX, Clip, read_blocks
from ngraft.speech.audio.loudness import FRAMES_PER_SECOND
from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.audio.vad import Stretch, overlap

BUFFER_SEGMENTS = 4
MIN_REST_SECONDS = 0.2  # of speech after a window; less is the end of its last word
SHORTEST_SECONDS = 8
SHORTEST_REST_SECONDS = 3
PAUSE_FRAMES = 30
MAX_PAUSE_SECONDS = 1.0
SECONDS_PER_PAUSE_SECOND = 12  # by which a cut may come earlier, for a longer pause
PAUSE_BONUS_SECONDS = 8  # and for any pause at all
MARGIN_SECONDS = 0.4  # around speech, where other sound is left out
MIN_SKIPPED_SECONDS = 1.2  # beyond the margins
LOUD_DB = -40
MIN_OTHER_SOUND_SECONDS = 10


@dataclass(frozen=True)
class Segmenting:
    """What a backend can take."""

    longest: float = 25  # seconds
    speech_only: bool = False  # it invents words for music and noise, so those are left out


def _speech_of(audio: AudioSegment) -> AudioSegment:
    """Leave out the long stretches without a voice."""
    kept: list[Stretch] = []
    moved = []
    for start, end in audio.voiced:
        first = start - MARGIN_SECONDS if start > MARGIN_SECONDS + MIN_SKIPPED_SECONDS else 0.0
        last = end + MARGIN_SECONDS
        if kept and first - kept[-1][1] < MIN_SKIPPED_SECONDS:
            first = kept.pop()[0]
        shift = first - sum(b - a for a, b in kept)
        kept.append((first, last if audio.seconds - last > MIN_SKIPPED_SECONDS else audio.seconds))
        moved.append((start - shift, end - shift))
    samples = np.concatenate([audio.samples[:0], *(audio.between(*each) for each in kept)])
    times = [(audio.start + first, audio.start + last) for first, last in kept]
    return replace(audio, samples=samples, kept=times, known_voice=moved)


def _other_sounds(audio: AudioSegment, speech: AudioSegment, until: float) -> Iterator[Stretch]:
    edges = [audio.start, *chain.from_iterable(speech.kept), audio.kept[0][1]]
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        frames = (round((time - audio.start) * FRAMES_PER_SECOND) for time in (start, end))
        loud = (audio.levels[slice(*frames)] > LOUD_DB).sum() / FRAMES_PER_SECOND
        if start < until and loud > MIN_OTHER_SOUND_SECONDS:
            yield start, end


def _best_cut(audio: AudioSegment, earliest: float, latest: float) -> float:
    """Return a late moment in a long pause, or if nobody pauses, the quietest."""
    places = [(audio.quietest(earliest, latest, PAUSE_FRAMES), 0.0)]
    for (_, start), (end, _) in pairwise([(0, 0), *audio.voiced, (audio.seconds, 0)]):
        first, last = max(start, earliest), min(end, latest)
        if first < last:
            middle = max((first + last) / 2, last - MAX_PAUSE_SECONDS)
            pause = min(end - start, MAX_PAUSE_SECONDS)
            cut = audio.quietest((first + middle) / 2, (middle + last) / 2)
            places.append((cut, PAUSE_BONUS_SECONDS + SECONDS_PER_PAUSE_SECOND * pause))
    return max(places, key=sum)[0]


def split(audio: AudioSegment, longest: float) -> Iterator[AudioSegment]:
    position = 0.0
    while audio.seconds - position > longest:
        latest = min(position + longest, audio.seconds - SHORTEST_REST_SECONDS)
        cut = _best_cut(audio, position + min(SHORTEST_SECONDS, longest / 2), latest)
        yield audio.part(position, cut)
        position = cut
    yield audio.part(position, audio.seconds)


def from_next_voice(segment: AudioSegment, time: float) -> AudioSegment:
    """Return what is left to decode of a segment after a time; an empty one if nobody speaks."""
    if overlap(segment.voiced, time, segment.seconds) <= MIN_REST_SECONDS:
        return segment.part(0, 0)
    return segment.part(max(time, segment.next_voice(time) - MARGIN_SECONDS), segment.seconds)


def _of_buffer(
    audio: AudioSegment, rules: Segmenting, is_last: bool
) -> Generator[AudioSegment, None, float]:
    """Yield a buffer's finished segments, and return the time at which the next buffer starts."""
    speech = _speech_of(audio) if rules.speech_only else audio
    *done, rest = split(speech, rules.longest)
    end = resume = audio.kept[0][1]
    if is_last:
        done.append(rest)
    elif rest.kept and end - rest.start < audio.seconds / 2:
        resume = rest.start
    elif rest.kept and rest.kept[-1][1] >= end:  # sparse speech, of which the last goes on
        resume = rest.kept[-1][0]
        done.append(rest.part(0, rest.seconds - (end - resume)))
    else:
        resume = end - MIN_SKIPPED_SECONDS
        done.append(rest)
    yield from (segment for segment in done if not segment.is_silent)
    if sounds := tuple(_other_sounds(audio, speech, resume)):
        yield replace(audio.part(0, 0), other_sounds=sounds)
    return resume


def segments(clip: Clip, rate: int, rules: Segmenting) -> Iterator[AudioSegment]:
    """Yield a clip's segments that are not silent. One with no samples tells of other sounds."""
    channel = MIX if clip.channel is None else clip.channel
    start = clip.start
    blocks = [np.empty(0, np.float32)]
    for block in read_blocks(clip, rate):
        blocks.append(block)
        if sum(map(len, blocks)) >= BUFFER_SEGMENTS * rules.longest * rate:
            audio = AudioSegment.of(np.concatenate(blocks), rate, start, channel)
            resume = yield from _of_buffer(audio, rules, is_last=False)
            done = round((resume - start) * rate)
            blocks = [audio.samples[done:]]
            start += done / rate
    audio = AudioSegment.of(np.concatenate(blocks), rate, start, channel)
    yield from _of_buffer(audio, rules, is_last=True)
