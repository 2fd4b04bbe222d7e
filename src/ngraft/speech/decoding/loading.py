"""Opening a decoder by its name."""

from pathlib import Path
from pkgutil import resolve_name

from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.decoding.registry import DECODERS, Setup
from ngraft.util.files import PathLike


def decoder_class(setup: Setup) -> type[Decoder]:
    found: type[Decoder] = resolve_name(f"ngraft.speech.backends.{DECODERS[setup.kind].decoder}")
    return found


def load_decoder(
    name: str = "pocketsphinx",
    model: PathLike | None = None,
    lexicon: PathLike | None = None,
    *,
    language: str = "en",
    cache: Path | None = None,
) -> Decoder:
    """`model` may be a results folder, whose adapted.arpa and adapted.dict are then used.

    Without a model, PocketSphinx uses its English one, and the others use none.
    """
    setup = Setup.of(name, language, cache)
    return decoder_class(setup).open(setup, model, lexicon)
