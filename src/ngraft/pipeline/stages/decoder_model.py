"""Putting a model into the form that the decoder loads."""

from pathlib import Path

from ngraft.settings.text import Wording
from ngraft.speech.decoding.decoder import Parts
from ngraft.speech.decoding.loading import decoder_class
from ngraft.speech.decoding.registry import Setup


def run(
    decoder: str,
    wording: Wording,
    cache: str,
    model: Path | None,
    lexicon: Path | None,
    base: Path | None,
    terms: Path | None,
    files: Path,
) -> None:
    files.mkdir(parents=True, exist_ok=True)
    setup = Setup.of(decoder, wording.language, cache)
    decoder_class(setup).prepare(setup, Parts(wording, model, lexicon, base, terms), files)
