"""Opening a stage's model folder as a user would."""

from pathlib import Path

from ngraft.settings.speech import DecoderSettings
from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.loading import load_decoder


def open_decoder(
    settings: DecoderSettings, cache: str, folder: Path, neural: str | None = None
) -> Decoder:
    """Open the decoder, with the second pass of `neural` if that is given."""
    return load_decoder(
        settings.decoder, folder, cache=cache, device=settings.device, rescore=neural or False
    )
