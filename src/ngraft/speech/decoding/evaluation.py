"""Decoding whole sets, for a run to score."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ngraft.settings.speech import DecoderSettings
from ngraft.speech.audio.decoding import BadAudio
from ngraft.speech.audio.sets import Utterance
from ngraft.speech.decoding.decoder import Decoder, Weights
from ngraft.speech.decoding.words import Word
from ngraft.util.progress import progress


@dataclass(frozen=True)
class UtteranceResult:
    set: str
    id: str
    words: list[Word]
    error: str | None = None
    text: str = ""


@dataclass(frozen=True)
class Decoded:
    weights: Weights
    utterances: list[UtteranceResult]


def chosen_weights(settings: DecoderSettings) -> dict[str, float]:
    given = {"language_weight": settings.language_weight, "word_penalty": settings.word_penalty}
    return {name: weight for name, weight in given.items() if weight is not None}


def decode_all(
    decoder: Decoder,
    sets: Mapping[str, Sequence[Utterance]],
    hear: Callable[[Utterance], list[Word]] | None = None,
) -> Decoded:
    heard = []
    everything = [(name, u) for name, utterances in sets.items() for u in utterances]
    for name, utterance in progress(everything, "utterances", len(everything)):
        try:
            words = hear(utterance) if hear else decoder.transcribe(utterance.clip)
            heard.append(UtteranceResult(name, utterance.id, words, text=decoder.text(words)))
        except BadAudio as error:
            heard.append(UtteranceResult(name, utterance.id, [], str(error)))
    return Decoded(decoder.weights, heard)
