"""Decoding one shard of the test audio in two passes."""

from functools import cache as once
from pathlib import Path

from ngraft.pipeline.decoders import open_decoder
from ngraft.pipeline.job import Shard
from ngraft.settings.speech import DecoderSettings
from ngraft.settings.text import Wording
from ngraft.speech.audio.sets import Utterance, named_sets
from ngraft.speech.decoding.evaluation import decode_all
from ngraft.speech.decoding.words import Word
from ngraft.speech.metrics.equivalents import Equivalents
from ngraft.speech.rescoring.lists import Lists, scored_lists
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.util.files import write_record


def run(
    settings: DecoderSettings,
    wording: Wording,
    equivalents: bool,
    cache: str,
    audio: list[Path],
    folder: Path,
    neural: str,
    words: Path,
    oracle: Path,
    shard: Shard,
) -> None:
    sets = named_sets(audio, wording.language, settings.allow_commands)
    own = {name: utterances[shard.number :: shard.of] for name, utterances in sets.items()}
    decoder = open_decoder(settings, cache, folder, neural)
    readings = Equivalents(Normalizer.of(wording), equivalents)

    @once
    def lists(utterance: Utterance) -> Lists:
        return Lists(scored_lists(decoder, utterance.clip), utterance.text, readings)

    def chosen(utterance: Utterance) -> list[Word]:
        own = lists(utterance)
        return own.words(own.choice(decoder.second_pass))

    def nearest(utterance: Utterance) -> list[Word]:
        own = lists(utterance)
        return own.words(own.oracle(own.choice(decoder.second_pass)))

    write_record(words, decode_all(decoder, own, chosen))
    write_record(oracle, decode_all(decoder, own, nearest))
