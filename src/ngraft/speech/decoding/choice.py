"""Choosing the decoder and its weights: by the caller's word, and else by the model folder's."""

from dataclasses import replace
from pkgutil import resolve_name

from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.decoding.registry import BACKENDS, SPHINX, Setup, default_decoder
from ngraft.speech.decoding.written_forms import WrittenForms
from ngraft.speech.model_folder.manifest import RunDecoder, Tuned
from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.util.files import PathLike
from ngraft.util.notes import note


def decoder_class(setup: Setup) -> type[Decoder]:
    found: type[Decoder] = resolve_name(f"{BACKENDS}.{setup.spec.decoder}")
    return found


def _is_the_runs(setup: Setup, run: RunDecoder) -> bool:
    if run.acoustic and setup.acoustic:
        return run.kind == setup.kind and run.acoustic.is_at(setup.acoustic)
    return (run.kind, run.acoustic) == (setup.kind, setup.acoustic)


def choose_setup(model: AdaptedModel, name: str | None, cache: PathLike | None) -> Setup:
    """Return the named decoder, or else the model folder's, at the revision that the run used."""
    run = model.manifest and model.manifest.decoder
    if run and not name:
        acoustic = (
            model.locate(run.acoustic, f"--decoder {run.kind}:<folder>") if run.acoustic else ""
        )
        name = f"{run.kind}:{acoustic}"
    if not name:  # a lexicon or a bare n-gram model is for a classic decoder
        name = SPHINX if model.lexicon_file or model.ngram_file else default_decoder(model.language)
    setup = Setup.of(name, model.language, cache)
    if run and run.acoustic and _is_the_runs(setup, run):
        revision = run.acoustic.revision or setup.revision
        return replace(setup, revision=revision, compute_type=run.compute_type)
    return setup


def tuned_weights(model: AdaptedModel, setup: Setup) -> Tuned:
    """Return the weights that the model folder has for a decoder."""
    if not (manifest := model.manifest):
        return Tuned()
    run = manifest.decoder
    name = ":".join(filter(None, [setup.kind, setup.acoustic]))
    if _is_the_runs(setup, run):
        return manifest.weights.get(run.name, Tuned())
    if name in manifest.weights and name != run.name:
        return manifest.weights[name]
    if manifest.weights:
        note(
            f"{model.folder} has weights for {run.name}. {name} is another, and gets its defaults."
        )
    return Tuned()


def open_first_pass(setup: Setup, model: AdaptedModel) -> Decoder:
    tuned = tuned_weights(model, setup)
    decoder = decoder_class(setup).open(setup, model)
    if decoder.writes_prose and model.ngrams:
        decoder.reviser = replace(decoder.reviser, written_forms=WrittenForms(model))
    decoder.second_pass = tuned.second_pass or decoder.second_pass
    return decoder.with_options(tuned.language_weight, tuned.word_penalty)
