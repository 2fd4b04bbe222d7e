"""Decoders by name: `pocketsphinx`, `pocketsphinx:<folder>` or `ctc:<model or folder>`."""

from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.files import PathLike
from ngraft.resources import user_cache
from ngraft.speech.decoders.base import Decoder


def parse_decoder(name: str) -> tuple[str, str | None]:
    """The kind of decoder and its acoustic model."""
    kind, _, model = name.partition(":")
    if kind.lower() == "pocketsphinx":
        return "pocketsphinx", None if model.lower() in ("", "en-us") else model
    if kind.lower() == "ctc" and model:
        return "ctc", model
    raise NgraftError(
        f"Unknown decoder {name!r}. Use pocketsphinx, pocketsphinx:<acoustic model folder> or "
        "ctc:<Hugging Face model or folder>."
    )


def model_files(
    model: PathLike | None, lexicon: PathLike | None
) -> tuple[PathLike | None, PathLike | None]:
    """A results folder stands for its adapted model and lexicon."""
    if not (model and Path(model).is_dir()):
        return model, lexicon
    own = Path(model, "adapted.dict")
    return Path(model, "adapted.arpa"), lexicon or (own if own.exists() else None)


def load_decoder(
    name: str = "pocketsphinx",
    model: PathLike | None = None,
    lexicon: PathLike | None = None,
    *,
    language: str = "en",
    cache: Path | None = None,
) -> Decoder:
    """`model` may be a results folder, whose adapted.arpa and adapted.dict are then used.

    Without a model, PocketSphinx uses its English one and CTC takes the best path.
    """
    kind, acoustic = parse_decoder(name)
    model, lexicon = model_files(model, lexicon)
    cache = cache or user_cache()
    if kind == "ctc":
        from ngraft.lm.formats import read_model
        from ngraft.speech.decoders.ctc import CtcDecoder
        from ngraft.speech.decoders.ctc_model import AcousticModel

        scorer = AcousticModel(acoustic or "", cache)
        return CtcDecoder(scorer, read_model(model, language) if model else None, language)
    from ngraft.speech.decoders.sphinx import SphinxDecoder
    from ngraft.speech.decoders.sphinx_files import prepared_files

    return SphinxDecoder(acoustic, *prepared_files(acoustic, model, lexicon, language, cache))
