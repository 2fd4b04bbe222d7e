"""A recording's transcript in each output format, laid out as by openai/whisper where it can be."""

import json
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from ngraft.speech.decoding.transcript import Segment, Transcript, joined
from ngraft.speech.decoding.words import Word, in_turns
from ngraft.speech.metrics.pairing import ctm_lines
from ngraft.speech.output.subtitles import Cue, in_order, segment_cues, srt_lines, vtt_lines
from ngraft.text.formats.cells import safe_cell
from ngraft.text.scripts import UNSPACED_CHARACTER

PARAGRAPH_PAUSE_SECONDS = 2.0
LONG_PARAGRAPH_CHARACTERS = 500  # then any pause between sentences ends it
SHORT_PAUSE_SECONDS = 0.4
LOWEST_CONFIDENCE = 1e-6


@dataclass(frozen=True)
class Track:
    """The words of one utterance or channel of a recording."""

    channel: int | str | None
    words: list[Word]


@dataclass(frozen=True)
class Transcribed:
    """All that was heard in a recording."""

    recording: str
    language: str
    is_prose: bool
    seconds: float
    tracks: list[Track]

    @property
    def transcript(self) -> Transcript:
        words = in_turns(enumerate(track.words for track in self.tracks))
        return Transcript(words, self.language, self.is_prose)

    @property
    def cues(self) -> list[Cue]:
        segments = self.transcript.segments
        return in_order((c for s in segments for c in segment_cues(s, self.is_prose)), self.seconds)


def _text_lines(heard: Transcribed) -> Iterator[str]:
    """Yield a sentence a line, with an empty line between paragraphs."""
    characters = 0
    end = 0.0
    for segment in heard.transcript.segments:
        is_long = characters > LONG_PARAGRAPH_CHARACTERS
        enough = SHORT_PAUSE_SECONDS if is_long else PARAGRAPH_PAUSE_SECONDS
        if characters and (
            segment.start - end > enough or characters > 2 * LONG_PARAGRAPH_CHARACTERS
        ):
            yield ""
            characters = 0
        yield segment.text
        characters += len(segment.text)
        end = segment.end


def _tsv_lines(heard: Transcribed) -> Iterator[str]:
    yield "start\tend\ttext"
    for segment in heard.transcript.segments:
        start = round(1000 * segment.start)
        end = round(1000 * segment.end)
        yield f"{start}\t{end}\t{safe_cell(segment.text)}"


def mean_logp(segment: Segment) -> float:
    logps = (math.log(max(word.confidence, LOWEST_CONFIDENCE)) for word in segment.words)
    return round(fmean(logps), 4)


def segment_records(transcript: Transcript) -> Iterator[dict[str, Any]]:
    """Yield the segments as Whisper's records.

    A text starts with the space before it, if it has one, so that texts can simply be joined.
    """
    text = transcript.text
    if not UNSPACED_CHARACTER.search(text[:2]):
        text = f" {text}"
    stop = 0
    for number, segment in enumerate(transcript.segments):
        words = []
        start = stop
        for word in segment.words:
            first = stop
            stop = len(joined([word], transcript.is_prose)) + first + (text[first] == " ")
            words.append(
                {
                    "word": text[first:stop],
                    "start": word.start,
                    "end": word.end,
                    "probability": round(word.confidence, 4),
                }
            )
        yield {
            "id": number,
            "start": segment.start,
            "end": segment.end,
            "text": text[start:stop],
            "avg_logprob": mean_logp(segment),
            "words": words,
        }


def _json_lines(heard: Transcribed) -> Iterator[str]:
    transcript = heard.transcript
    segments = list(segment_records(transcript))
    record = {"text": transcript.text, "segments": segments, "language": heard.language}
    yield json.dumps(record, ensure_ascii=False)


def _ctm_lines(heard: Transcribed) -> Iterator[str]:
    for track in heard.tracks:
        yield from ctm_lines(heard.recording, track.words, track.channel)


FORMATS: dict[str, Callable[[Transcribed], Iterable[str]]] = {
    "txt": _text_lines,
    "srt": lambda heard: srt_lines(heard.cues),
    "vtt": lambda heard: vtt_lines(heard.cues),
    "json": _json_lines,
    "tsv": _tsv_lines,
    "ctm": _ctm_lines,
}


def formatted(heard: Transcribed, form: str) -> str:
    return "".join(f"{line}\n" for line in FORMATS[form](heard))
