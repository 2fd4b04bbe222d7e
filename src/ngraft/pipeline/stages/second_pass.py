"""Setting up the second pass, with its weights tuned on dev audio if there is any."""

import logging
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from ngraft.settings.speech import DecoderSettings
from ngraft.settings.text import Wording
from ngraft.speech.audio.decoding import BadAudio
from ngraft.speech.audio.sets import named_sets
from ngraft.speech.decoding.evaluation import open_decoder
from ngraft.speech.decoding.loading import decoder_class
from ngraft.speech.decoding.registry import Setup
from ngraft.speech.metrics.equivalents import Equivalents
from ngraft.speech.rescoring import lists
from ngraft.speech.rescoring.prepared import SecondPass
from ngraft.speech.rescoring.second_pass import samples_of
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.terms import Term
from ngraft.util.files import read_record, write_record
from ngraft.util.progress import progress

log = logging.getLogger(__name__)


def run(
    neural: str,
    settings: DecoderSettings,
    wording: Wording,
    equivalents: bool,
    cache: str,
    audio: list[Path],
    files: Path,
    tuned: Path | None,
    model: Path,
    terms: Path,
    corpus: Path,
    plan: Path,
) -> None:
    usual = decoder_class(Setup.of(settings.decoder, wording.language, cache)).second_pass
    second = SecondPass(neural, wording, read_record(terms, list[Term]), samples_of(corpus), usual)
    if sets := named_sets(audio, wording.language, settings.allow_commands):
        decoder = second.after(open_decoder(settings, wording.language, cache, files, tuned), model)
        readings = Equivalents(Normalizer.of(wording), equivalents)
        found = []
        for utterance in progress([u for each in sets.values() for u in each], "utterances"):
            with suppress(BadAudio):  # `tune` has reported it
                found.append(
                    lists.Lists(
                        lists.scored_pieces(decoder, utterance.clip), utterance.text, readings
                    )
                )
        second = replace(second, weights=lists.tuned(found, usual))
        log.info(f"Tuned on the dev audio: {second.weights}")
    write_record(plan, second)
