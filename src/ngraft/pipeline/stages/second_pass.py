"""Adding the second pass to the model folder, with its weights tuned if there is dev audio."""

import logging
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ngraft.pipeline.decoders import open_decoder
from ngraft.settings.speech import DecoderSettings
from ngraft.settings.text import Wording
from ngraft.speech.audio.decoding import BadAudio
from ngraft.speech.audio.sets import named_sets
from ngraft.speech.metrics.equivalents import Equivalents
from ngraft.speech.model_folder.manifest import CONTEXT, Tuned, read_manifest
from ngraft.speech.model_folder.results_folder import context_of
from ngraft.speech.model_folder.writing import pretrained_model, share_parts, write_manifest
from ngraft.speech.rescoring import lists
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.util.files import write_lines
from ngraft.util.hub_revision import hub_revision
from ngraft.util.progress import progress

log = logging.getLogger(__name__)


def run(
    neural: str,
    settings: DecoderSettings,
    wording: Wording,
    equivalents: bool,
    cache: str,
    audio: list[Path],
    first_pass: Path,
    corpus: Path,
    folder: Path,
) -> None:
    manifest = replace(
        read_manifest(first_pass), rescorer=pretrained_model(neural, hub_revision(neural))
    )
    share_parts(first_pass, folder)
    write_lines(folder / CONTEXT, context_of(corpus))
    write_manifest(manifest, folder)
    if not (sets := named_sets(audio, wording.language, settings.allow_commands)):
        return
    decoder = open_decoder(settings, cache, folder, neural)
    readings = Equivalents(Normalizer.of(wording), equivalents)
    found = []
    for utterance in progress([u for each in sets.values() for u in each], "utterances"):
        with suppress(BadAudio):  # `tune` has reported it
            scored = lists.scored_lists(decoder, utterance.clip)
            found.append(lists.Lists(scored, utterance.text, readings))
    weights = lists.tuned(found, decoder.second_pass)
    log.info(f"Tuned on the dev audio: {weights}")
    name = manifest.decoder.name
    tuned = replace(manifest.weights.get(name, Tuned()), second_pass=weights)
    write_manifest(replace(manifest, weights={name: tuned}), folder)
