"""The interface of a decoder."""

from dataclasses import dataclass, replace

from ngraft.compiled import Array
from ngraft.speech.audio import Clip
from ngraft.speech.pauses import spoken_pieces


@dataclass(frozen=True)
class Word:
    text: str
    start: float  # seconds
    end: float
    confidence: float  # from 0 to 1

    def shifted(self, seconds: float) -> "Word":
        return replace(self, start=round(self.start + seconds, 3), end=round(self.end + seconds, 3))


@dataclass(frozen=True)
class Hearing:
    """All that a decoder made of a stretch of audio."""

    features: Array  # a row per frame, which `Acoustics.scores` takes
    words: list[Word]
    alternatives: list[Word]  # with the words themselves, in order of their start


@dataclass(frozen=True)
class Weights:
    """In the decoder's own units."""

    language_weight: float
    word_penalty: float


class Decoder:
    sample_rate: int
    weights: Weights
    # The values that tuning tries.
    language_weights: tuple[float, ...]
    word_penalties: tuple[float, ...]

    def set_weights(self, weights: Weights) -> None:
        self.weights = weights

    def decode(self, samples: Array) -> list[Word]:
        """The words in a short stretch of float32 samples that is not silent."""
        raise NotImplementedError

    def listen(self, samples: Array) -> Hearing:
        """Like `decode`, for finding and aligning."""
        raise NotImplementedError

    def transcribe(self, audio: Clip | str) -> list[Word]:
        """The words in audio of any length, timed from the start of its file."""
        clip = audio if isinstance(audio, Clip) else Clip(str(audio))
        return [
            word.shifted(start)
            for start, samples in spoken_pieces(clip, self.sample_rate)
            for word in self.decode(samples)
        ]
