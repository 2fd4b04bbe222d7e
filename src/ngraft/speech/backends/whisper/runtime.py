"""What decoding needs of a program that runs Whisper."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from ngraft.speech.backends.whisper.tokens import Tokens
from ngraft.util.arrays import Array

SAMPLE_RATE = 16000
WINDOW_SECONDS = 30
BEAM_SIZE = 5
MAX_POSITIONS = 448
MAX_TEXT_TOKENS = 224
NO_SPEECH = 0.6
MIN_MEAN_LOGP = -1.0


@dataclass(frozen=True)
class Beam:
    """A hypothesis of the runtime's own search."""

    tokens: list[int]  # text and time stamps
    mean_logp: float
    no_speech: float  # Whisper's probability that nobody speaks

    @property
    def is_silence(self) -> bool:
        """Whether Whisper both doubts that anyone speaks, and is unsure of the words."""
        return self.no_speech > NO_SPEECH and self.mean_logp < MIN_MEAN_LOGP


@dataclass(frozen=True)
class Forced:
    """What Whisper makes of a text that it is made to write."""

    logps: list[float]  # per token
    starts: list[float]  # seconds, per token and for the end; empty unless they were asked for


class Window(Protocol):
    """Up to 30 seconds of audio that the encoder has read."""

    def language(self) -> dict[str, float]:
        """Return the probability of each language."""

    def search(self, prompt: Sequence[int], size: int, most_tokens: int) -> list[Beam]:
        """Return the hypotheses of a beam search, best first."""

    def force(self, opening: Sequence[int], text: Sequence[int], seconds: float = 0) -> Forced:
        """Score text tokens, and time them within so many seconds if those are given."""


class Runtime(Protocol):
    tokens: Tokens

    def encode(self, samples: Array) -> Window: ...
