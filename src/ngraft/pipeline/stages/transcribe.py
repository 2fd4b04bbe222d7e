"""Transcribing one shard of the seed's recordings."""

from pathlib import Path

from ngraft.pipeline.decoders import open_decoder
from ngraft.pipeline.job import Shard
from ngraft.settings.speech import DecoderSettings
from ngraft.speech.decoding.evaluation import decode_all
from ngraft.speech.seed_recordings import seed_utterances
from ngraft.util.files import write_record


def run(
    settings: DecoderSettings,
    language: str,
    cache: str,
    sources: list[Path],
    folder: Path,
    second_pass: Path | None,
    neural: str | None,
    words: Path,
    shard: Shard,
) -> None:
    own = seed_utterances(sources, language, settings.allow_commands)[shard.number :: shard.of]
    if second_pass:
        decoder = open_decoder(settings, cache, second_pass, neural)
    else:
        decoder = open_decoder(settings, cache, folder)
    write_record(words, decode_all(decoder, {"seed": own}))
