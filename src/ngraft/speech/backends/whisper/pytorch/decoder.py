"""The decoder `whisper:<model or folder>`."""

from ngraft.speech.backends.hub import require_extra
from ngraft.speech.backends.whisper.decoder import WhisperDecoder
from ngraft.speech.backends.whisper.pytorch.model import TorchRuntime
from ngraft.speech.backends.whisper.runtime import Runtime
from ngraft.speech.decoding.registry import Setup


class TorchWhisperDecoder(WhisperDecoder):
    @classmethod
    def check(cls, setup: Setup, word_penalty: float | None) -> None:
        require_extra("whisper")

    @classmethod
    def load_runtime(cls, setup: Setup) -> Runtime:
        return TorchRuntime(setup)
