"""Transcribing one shard of the seed's recordings."""

from pathlib import Path

from ngraft.pipeline.job import Shard
from ngraft.settings.speech import DecoderSettings
from ngraft.speech.decoding.evaluation import decode_all, open_decoder
from ngraft.speech.rescoring.prepared import open_second_pass
from ngraft.speech.seed_recordings import seed_utterances
from ngraft.util.files import write_record


def run(
    settings: DecoderSettings,
    language: str,
    cache: str,
    sources: list[Path],
    files: Path,
    tuned: Path | None,
    second_pass: Path | None,
    model: Path | None,
    words: Path,
    shard: Shard,
) -> None:
    own = seed_utterances(sources, language, settings.allow_commands)[shard.number :: shard.of]
    decoder = open_decoder(settings, language, cache, files, tuned)
    if second_pass and model:
        decoder = open_second_pass(decoder, second_pass, model)
    write_record(words, decode_all(decoder, {"seed": own}))
