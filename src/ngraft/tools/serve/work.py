"""One request's work, in steps of about a window of audio, so that it can take turns and stop."""

import os
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, field

import av

from ngraft.errors import NgraftError
from ngraft.speech.audio.channels import speakers
from ngraft.speech.audio.clips import Clip, raw_blocks
from ngraft.speech.audio.decoding import LENIENT_TAGS, BadAudio
from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.decoding.words import Hypothesis, Word, joined_pieces
from ngraft.speech.output.formats import Track, Transcribed
from ngraft.tools.serve.errors import ApiError
from ngraft.tools.serve.order import Order
from ngraft.tools.serve.shelf import Served

# FFmpeg's names. None of these can point to another file, as a playlist does.
CONTAINERS = (
    "wav", "w64", "flac", "mp3", "ogg", "mov", "matroska", "aac", "aiff", "au", "caf", "amr", "asf",
    "avi", "flv", "mpeg", "mpegts", "nistsphere", "wv",
)  # fmt: skip
NOT_AUDIO = "The file is not audio that can be read. Send WAV, FLAC, MP3, M4A, Ogg, MP4 or WebM."
MAX_PROMPT_WORDS = 224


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


@dataclass
class Work:
    order: Order
    model: Served
    most_seconds: float
    warnings: list[str] = field(default_factory=list)
    result: Transcribed | None = None  # after the last step

    def _with_prompt(self, decoder: Decoder) -> Decoder:
        """Give the decoder as much of the prompt's end as it takes, as OpenAI does."""
        words = self.order.prompt.split()
        for count in range(min(len(words), MAX_PROMPT_WORDS), 0, -4):
            try:
                prompted = decoder.with_options(prompt=" ".join(words[-count:]))
            except NgraftError:
                continue
            if count < len(words):
                self.warnings.append(f"Only the prompt's last {count} words were used.")
            return prompted
        self.warnings += ["The prompt was not used."] if words else []
        return decoder

    def _decoder(self) -> Decoder:
        decoder = self.model.current().with_options()
        try:
            decoder.set_language(self.order.language or decoder.language)
        except NgraftError:
            message = f"The model {self.model.name} cannot hear the language {self.order.language}."
            raise ApiError(400, message, "language") from None
        return self._with_prompt(decoder.with_options(terms=self.order.keywords))

    def _steps(self) -> Generator[str, None, None]:
        clip = Clip(str(self.order.audio))
        _require_container(clip.source)
        seconds = _length(clip, self.most_seconds)
        decoder = self._decoder()
        channels = speakers(clip)
        parts: list[tuple[int, Hypothesis]] = []
        last: list[Word] = []
        yield ""
        for channel in channels:
            for _, start, samples in decoder.pieces(Clip(clip.source, channel=channel)):
                for part in decoder.hear_in_parts(samples):
                    parts.append((channel, part.shifted(start)))
                    text = decoder.text([*last, *part.words]).removeprefix(decoder.text(last))
                    last = part.words[-1:] or last
                    # Two speakers' turns are in order only at the end.
                    yield "" if channels[1:] else text
        heard = joined_pieces(parts)
        self.warnings += (f"In the audio {remark}" for remark in heard.remarks)
        language = heard.language or decoder.language
        self.result = Transcribed(
            "", language, decoder.writes_prose, seconds, [Track(None, heard.words)]
        )
        yield self.result.transcript.text if channels[1:] else ""

    def steps(self) -> Generator[str, None, None]:
        """Yield the text that each step adds. A faulty request fails in the first."""
        try:
            yield from self._steps()
        except BadAudio:
            raise ApiError(400, NOT_AUDIO, "file") from None
