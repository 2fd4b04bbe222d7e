"""Making a system's model folder, through which all decoding opens it."""

from pathlib import Path

from ngraft.lm.io import array_file
from ngraft.lm.mixture import Mixture
from ngraft.settings.speech import DecoderSettings
from ngraft.settings.text import Wording
from ngraft.speech.decoding.registry import parse_decoder, spec_of
from ngraft.speech.model_folder.manifest import GLOSSARY, DevPerplexity, Manifest, RunDecoder, Tuned
from ngraft.speech.model_folder.writing import pretrained_model, shrunk, write_manifest, write_parts
from ngraft.text.terms import Term
from ngraft.util.files import copy_file, read_record


def run(
    settings: DecoderSettings,
    revision: str | None,
    wording: Wording,
    model: Path | None,
    lexicon: Path | None,
    base: Path | None,
    terms: Path | None,
    glossary: Path | None,
    mixture: Path | None,
    folder: Path,
) -> None:
    ngrams = array_file.load(model) if model else None
    base_ngrams = array_file.load(base) if base else None
    if ngrams and spec_of(settings.decoder).has_own_language_model:
        ngrams, base_ngrams = shrunk(ngrams, base_ngrams)
    listed = read_record(terms, list[Term]) if terms else None
    write_parts(folder, ngrams, base_ngrams, lexicon, listed)
    if glossary:
        copy_file(glossary, folder / GLOSSARY)
    kind, acoustic = parse_decoder(settings.decoder)
    decoder = RunDecoder(
        kind, pretrained_model(acoustic, revision) if acoustic else None, settings.compute_type
    )
    given = Tuned(settings.language_weight, settings.word_penalty)
    dev = read_record(mixture, Mixture).dev if mixture else None
    manifest = Manifest(
        name="",  # runs of any name share this stage
        language=wording.language,
        decoder=decoder,
        weights={} if given == Tuned() else {decoder.name: given},
        dev_perplexity=DevPerplexity(round(dev.base, 2), round(dev.adapted, 2)) if dev else None,
        replace=wording.replace,
        words=wording.words,
        checksums={},
    )
    write_manifest(manifest, folder)
