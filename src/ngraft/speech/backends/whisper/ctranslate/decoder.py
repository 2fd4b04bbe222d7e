"""The decoder `faster-whisper:<model or folder>`."""

from ngraft.speech.backends.whisper.ctranslate.model import (
    CTranslateRuntime,
    require_faster_whisper,
)
from ngraft.speech.backends.whisper.decoder import WhisperDecoder
from ngraft.speech.backends.whisper.runtime import Runtime
from ngraft.speech.decoding.registry import Setup


class FasterWhisperDecoder(WhisperDecoder):
    concurrency = None  # its threads would not survive a fork, and use all cores anyway

    @classmethod
    def check(cls, setup: Setup, word_penalty: float | None) -> None:
        require_faster_whisper()

    @classmethod
    def load_runtime(cls, setup: Setup) -> Runtime:
        return CTranslateRuntime(setup)
