"""Choosing the decoder's weights on dev audio."""

from pathlib import Path

from ngraft.settings.speech import DecoderSettings
from ngraft.settings.text import Wording
from ngraft.speech.audio.sets import named_sets
from ngraft.speech.decoding.evaluation import chosen_weights, open_decoder
from ngraft.speech.metrics.equivalents import Equivalents
from ngraft.speech.tuning import tune
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.util.files import write_record


def run(
    settings: DecoderSettings,
    wording: Wording,
    equivalents: bool,
    cache: str,
    audio: list[Path],
    files: Path,
    tuned: Path,
) -> None:
    sets = named_sets(audio, wording.language, settings.allow_commands).values()
    decoder = open_decoder(settings, wording.language, cache, files)
    readings = Equivalents(Normalizer.of(wording), equivalents)
    weights, wer = tune(
        decoder, [u for each in sets for u in each], readings, chosen_weights(settings)
    )
    write_record(tuned, {"weights": weights, "wer": wer})
