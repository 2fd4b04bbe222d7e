"""Choosing the decoder's weights on dev audio, and putting them into the model folder."""

from dataclasses import replace
from pathlib import Path

from ngraft.pipeline.decoders import open_decoder
from ngraft.settings.speech import DecoderSettings
from ngraft.settings.text import Wording
from ngraft.speech.audio.sets import named_sets
from ngraft.speech.decoding.evaluation import chosen_weights
from ngraft.speech.metrics.equivalents import Equivalents
from ngraft.speech.model_folder.manifest import Tuned, read_manifest
from ngraft.speech.model_folder.writing import share_parts, write_manifest
from ngraft.speech.tuning import tune
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.util.files import write_record


def run(
    settings: DecoderSettings,
    wording: Wording,
    equivalents: bool,
    cache: str,
    audio: list[Path],
    untuned: Path,
    folder: Path,
    tuned: Path,
) -> None:
    sets = named_sets(audio, wording.language, settings.allow_commands).values()
    utterances = [utterance for each in sets for utterance in each]
    decoder = open_decoder(settings, cache, untuned)
    readings = Equivalents(Normalizer.of(wording), equivalents)
    weights, wer = tune(decoder, utterances, readings, chosen_weights(settings))
    write_record(tuned, {"weights": weights, "wer": wer})
    manifest = read_manifest(untuned)
    own = {manifest.decoder.name: Tuned(weights.language_weight, weights.word_penalty)}
    share_parts(untuned, folder)
    write_manifest(replace(manifest, weights=own), folder)
