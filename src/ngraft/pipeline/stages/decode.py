"""Decoding one shard of the test audio."""

from pathlib import Path

from ngraft.pipeline.decoders import open_decoder
from ngraft.pipeline.job import Shard
from ngraft.settings.speech import DecoderSettings
from ngraft.speech.audio.sets import named_sets
from ngraft.speech.decoding.evaluation import decode_all
from ngraft.util.files import write_record


def run(
    settings: DecoderSettings,
    language: str,
    cache: str,
    audio: list[Path],
    folder: Path,
    words: Path,
    shard: Shard,
) -> None:
    sets = named_sets(audio, language, settings.allow_commands)
    own = {name: utterances[shard.number :: shard.of] for name, utterances in sets.items()}
    write_record(words, decode_all(open_decoder(settings, cache, folder), own))
