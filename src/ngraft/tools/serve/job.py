"""One request's work, which gives way to the others after each stretch of audio."""

import logging
import os
from bisect import bisect_left
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, replace

import av
import regex

from ngraft.errors import NgraftError
from ngraft.speech.audio.channels import speakers
from ngraft.speech.audio.clips import Clip, raw_blocks
from ngraft.speech.audio.decoding import LENIENT_TAGS, BadAudio
from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.decoding.words import Word, joined_segments, report_remarks
from ngraft.speech.output.formats import Track, Transcribed
from ngraft.text.languages import AUTO
from ngraft.text.scripts import UNSPACED
from ngraft.tools.serve.errors import ApiError
from ngraft.tools.serve.registry import ServedModel
from ngraft.tools.serve.request import TranscriptionRequest
from ngraft.util.notes import collected_warnings
from ngraft.util.turns import give_way

log = logging.getLogger(__name__)
# FFmpeg's names. None of these can point to another file, as a playlist does.
CONTAINERS = (
    "wav", "w64", "flac", "mp3", "ogg", "mov", "matroska", "aac", "aiff", "au", "caf", "amr", "asf",
    "avi", "flv", "mpeg", "mpegts", "nistsphere", "wv",
)  # fmt: skip
NOT_AUDIO = "The file is not audio that can be read. Send WAV, FLAC, MP3, M4A, Ogg, MP4 or WebM."
PROMPT_WORD = regex.compile(rf"[{UNSPACED}]|[^\s{UNSPACED}]{{1,40}}")


def _require_container(path: str) -> None:
    options = {"format_whitelist": ",".join(CONTAINERS), "protocol_whitelist": "file"}
    try:
        av.open(f"file:{os.path.abspath(path)}", options=options, **LENIENT_TAGS).close()
    except av.FFmpegError:
        raise ApiError(400, NOT_AUDIO, "file") from None


def _length(clip: Clip, most_seconds: float) -> float:
    """Count the audio's seconds, since a header can lie."""
    seconds = 0.0
    with closing(raw_blocks(clip)) as blocks:
        for rate, block in blocks:
            seconds += len(block) / rate
            if seconds > most_seconds:
                raise ApiError(
                    413, f"The audio is over the limit of {most_seconds / 60:g} minutes.", "file"
                )
    return seconds


def _with_prompt(decoder: Decoder, prompt: str) -> Decoder:
    """Give the decoder as much of the prompt's end as it takes, as OpenAI does."""

    def takes(start: int) -> bool:
        try:
            decoder.with_options(prompt=prompt[start:])
        except NgraftError:
            return False
        return True

    starts = [word.start() for word in PROMPT_WORD.finditer(prompt)]
    used = starts[bisect_left(starts, True, key=takes) :]
    if starts and not used:
        log.warning("The prompt was not used.")
    elif len(used) < len(starts):
        log.warning(f"Only the prompt's last {len(used)} words were used.")
    return decoder.with_options(prompt=prompt[used[0] :]) if used else decoder


@dataclass
class TranscriptionJob:
    request: TranscriptionRequest
    audio: str  # a path that tells FFmpeg nothing of the format
    model: ServedModel
    most_seconds: float

    def _with_options(self, shared: Decoder) -> Decoder:
        decoder = shared.with_options()
        try:
            if self.request.language:
                decoder.set_language(self.request.language)
        except NgraftError:
            message = f"The model {self.model.name} cannot hear that language."
            raise ApiError(400, message, "language") from None
        decoder = decoder.with_options(terms=self.request.keywords)
        if self.request.keywords and decoder.language != AUTO:
            decoder.glossary.report_everyday_terms(decoder.language, self.request.keywords)
        return _with_prompt(decoder, self.request.prompt)

    def _transcribe(self, shared: Decoder, emit: Callable[[str], None]) -> Transcribed:
        clip = Clip(self.audio)
        _require_container(clip.source)
        seconds = _length(clip, self.most_seconds)
        decoder = self._with_options(shared)
        channels = speakers(clip)
        parts = []
        last: list[Word] = []
        emit("")
        for part in decoder.stream(clip if channels[1:] else replace(clip, channel=channels[0])):
            parts.append(part)
            if part.words and not channels[1:]:  # two speakers' turns are in order only at the end
                emit(decoder.text([*last, *part.words]).removeprefix(decoder.text(last)))
                last = part.words[-1:]
            give_way()
        heard = joined_segments(parts)
        report_remarks(heard, clip.source)
        if channels[1:]:
            emit(decoder.text(heard.words))
        language = heard.language or decoder.language
        return Transcribed("", language, decoder.writes_prose, seconds, [Track(None, heard.words)])

    def run(self, emit: Callable[[str], None]) -> tuple[Transcribed, list[str]]:
        """Return the transcript and its warnings.

        `emit` gets "" once the request has passed its checks, and then the text as it comes.
        """
        shared = self.model.current()
        try:
            with collected_warnings() as warnings:
                heard = self._transcribe(shared, emit)
        except BadAudio:
            raise ApiError(400, NOT_AUDIO, "file") from None
        return heard, [warning.replace(self.audio, "The audio") for warning in warnings]
