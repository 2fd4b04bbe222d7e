"""Opening a decoder. Commands, programs and the workflow all do it here."""

from dataclasses import replace
from typing import get_args

from ngraft.errors import NgraftError
from ngraft.settings.speech import Device
from ngraft.speech.backends.hub import identity
from ngraft.speech.decoding.choice import choose_setup, open_first_pass
from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.decoding.registry import Setup
from ngraft.speech.glossary.glossary import Glossary
from ngraft.speech.model_folder.manifest import Pretrained
from ngraft.speech.model_folder.reading import AdaptedModel, open_model
from ngraft.text.glossary import Terms, entries_of
from ngraft.text.languages import AUTO, LanguageChoice
from ngraft.text.term_lists.entry import Entry
from ngraft.util.files import PathLike
from ngraft.util.hashing import fingerprint


def _rescorer(model: AdaptedModel, choice: str | bool) -> Pretrained | None:
    own = model.manifest and model.manifest.rescorer
    if isinstance(choice, str):
        return replace(own, name=choice) if own and own.is_at(choice) else Pretrained(choice)
    return replace(own, name=model.locate(own, "--rescore")) if own and choice else None


def _fingerprint(
    setup: Setup,
    model: AdaptedModel,
    rescorer: Pretrained | None,
    terms: list[Entry],
    asked: LanguageChoice | None,
) -> str:
    acoustic = setup.acoustic and identity(setup.acoustic, setup.revision)
    neural = rescorer and identity(rescorer.name, rescorer.revision)
    models = [setup.kind, setup.language, setup.compute_type, acoustic, model.identity, neural]
    script = [asked.script] if asked and asked.script else []
    return fingerprint([*models, *map(repr, terms), *script])


def load_decoder(
    name: str | None = None,
    model: PathLike | None = None,
    lexicon: PathLike | None = None,
    *,
    language: str | None = None,
    cache: PathLike | None = None,
    device: str = "auto",
    revision: str | None = None,
    compute_type: str | None = None,
    threads: int | None = None,
    rescore: str | bool = True,
    terms: Terms | None = None,
) -> Decoder:
    """Open a decoder with a model folder, a results folder, a model file or no model.

    What is not given comes from the model folder, and else the decoder is Parakeet; with a lexicon
    or a model file, PocketSphinx. `rescore` names the second pass's model; False leaves out the
    folder's. With `cache`, a neural model's output for each piece of audio is kept there.
    `compute_type` and `threads` are Parakeet's and faster-whisper's.
    `terms` is a glossary: a file, a list of terms, or a dict of each term's sounds.
    """
    if device not in get_args(Device):
        raise NgraftError(f"Unknown device {device!r}. Use {', '.join(get_args(Device))}.")
    asked = LanguageChoice.of(language) if language else None
    detects = bool(asked and asked.code == AUTO)
    adapted = open_model(model, None if detects else language, lexicon)
    listed = entries_of(terms, adapted.language) if terms else []
    setup = choose_setup(adapted, name, cache)
    detects |= not (language or model or setup.spec.needs_language)
    if revision and not setup.spec.is_neural:
        raise NgraftError(f"{setup.kind} has no revisions on the hub. Leave out --revision.")
    if compute_type and not setup.spec.has_compute_types:
        raise NgraftError(f"{setup.kind} has no compute types. Leave out --compute-type.")
    if detects and not setup.spec.detects_language:
        raise NgraftError(f"{setup.kind} cannot detect the language. Name it, or use Whisper.")
    setup = replace(
        setup,
        language=AUTO if detects else setup.language,
        device=device,
        revision=revision or setup.revision,
        compute_type=compute_type or setup.compute_type,
        threads=threads,
    )
    decoder = open_first_pass(setup, adapted)
    if asked:
        decoder.set_language(asked)
    decoder.set_glossary(Glossary.of(adapted, listed, with_keywords=decoder.writes_prose))
    if rescorer := _rescorer(adapted, rescore):
        from ngraft.speech.rescoring.second_pass import Rescored

        decoder = Rescored(decoder, rescorer, adapted, device)
    decoder.identify = lambda: _fingerprint(setup, adapted, rescorer, listed, asked)
    return decoder
