"""The interface of a decoder."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from pathlib import Path
from typing import Self

from ngraft.errors import NgraftError
from ngraft.settings.text import Wording
from ngraft.speech.audio.channels import speakers
from ngraft.speech.audio.clips import Clip
from ngraft.speech.audio.pauses import spoken_pieces
from ngraft.speech.decoding.registry import Setup
from ngraft.util.arrays import Array
from ngraft.util.files import PathLike, link_file

TURN_PAUSE_SECONDS = 0.7
PREPARED_MODEL = "model.bin"
PREPARED_LEXICON = "lexicon.dict"


@dataclass(frozen=True)
class Word:
    text: str
    start: float  # seconds
    end: float
    confidence: float  # from 0 to 1

    def shifted(self, seconds: float) -> "Word":
        return replace(self, start=round(self.start + seconds, 3), end=round(self.end + seconds, 3))


@dataclass(frozen=True)
class FrameResult:
    """All that a decoder made of a stretch of audio."""

    features: Array  # a row per frame, which `Acoustics.scores` takes
    words: list[Word]
    alternatives: list[Word]  # with the words themselves, in order of their start


@dataclass(frozen=True)
class Hypothesis:
    words: list[Word]
    acoustic: float  # in nats, without the language model

    def shifted(self, seconds: float) -> "Hypothesis":
        return replace(self, words=[word.shifted(seconds) for word in self.words])


@dataclass(frozen=True)
class SecondPassWeights:
    """On the natural log probabilities of the two models, and per word."""

    ngram: float
    neural: float
    bonus: float


@dataclass(frozen=True)
class Weights:
    """In the decoder's own units."""

    language_weight: float
    word_penalty: float


@dataclass(frozen=True)
class Parts:
    """What a run has for one system. The models are in `lm.store`'s form."""

    wording: Wording
    model: Path | None
    lexicon: Path | None
    base: Path | None
    terms: Path | None


class Decoder:
    sample_rate: int
    weights: Weights
    second_pass: SecondPassWeights
    writes_prose = False  # with capitals and punctuation
    device = "auto"  # for a second pass
    # The values that tuning tries.
    language_weights: tuple[float, ...]
    word_penalties: tuple[float, ...]

    @classmethod
    def check(cls, setup: Setup, word_penalty: float | None) -> None:
        """Raise for a mistake that can be seen before any work is done."""

    @classmethod
    def open(cls, setup: Setup, model: PathLike | None, lexicon: PathLike | None) -> Self:
        """From a user's files. `model` may be a results folder."""
        raise NotImplementedError

    @classmethod
    def prepare(cls, setup: Setup, parts: Parts, folder: Path) -> None:
        """Do once what every job of a run would repeat."""
        if parts.model:
            link_file(parts.model, folder / PREPARED_MODEL)

    @classmethod
    def open_prepared(cls, setup: Setup, folder: Path) -> Self:
        raise NotImplementedError

    def set_weights(self, weights: Weights) -> None:
        self.weights = weights

    def set_prompt(self, prompt: str) -> None:
        raise NgraftError("Only Whisper takes a prompt. Give --decoder whisper:<model>.")

    def decode(self, samples: Array) -> list[Word]:
        """The words in a short stretch of float32 samples that is not silent."""
        raise NotImplementedError

    def nbest(self, samples: Array, most: int) -> list[Hypothesis]:
        """Like `decode`: at least one hypothesis, each with other words, best first."""
        raise NotImplementedError

    def decode_with_frames(self, samples: Array) -> FrameResult:
        """Like `decode`, for finding and aligning."""
        raise NotImplementedError

    def text(self, words: list[Word]) -> str:
        return " ".join(word.text for word in words)

    def pieces(self, audio: Clip | str) -> Iterator[tuple[int, float, Array]]:
        """The channel, start and samples of each stretch of speech.

        Channels with a speaker each are taken apart.
        """
        clip = audio if isinstance(audio, Clip) else Clip(str(audio))
        for channel in speakers(clip) if clip.channel is None else [clip.channel]:
            for start, samples in spoken_pieces(replace(clip, channel=channel), self.sample_rate):
                yield channel, start, samples

    def transcribe(self, audio: Clip | str) -> list[Word]:
        """The words in audio of any length, timed from the start of its file."""
        return in_turns(
            (channel, [word.shifted(start) for word in self.decode(samples)])
            for channel, start, samples in self.pieces(audio)
        )


def in_turns(pieces: Iterable[tuple[int, list[Word]]]) -> list[Word]:
    """The words of each channel's pieces, with the speakers' turns in order."""
    turns: list[list[Word]] = []
    for _, own in groupby(pieces, lambda piece: piece[0]):
        turns.append([])
        for word in (word for _, words in own for word in words):
            if turns[-1] and word.start - turns[-1][-1].end > TURN_PAUSE_SECONDS:
                turns.append([])
            turns[-1].append(word)
    return [word for turn in sorted(filter(None, turns), key=lambda t: t[0].start) for word in turn]


def distinct(hypotheses: Iterable[Hypothesis], most: int) -> list[Hypothesis]:
    found: dict[tuple[str, ...], Hypothesis] = {}
    for hypothesis in hypotheses:
        found.setdefault(tuple(word.text for word in hypothesis.words), hypothesis)
        if len(found) == most:
            break
    return list(found.values())
