"""Making a model folder."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from ngraft.lm.infer_orthography import preferred_compounds
from ngraft.lm.io.mapped import write_mapped
from ngraft.lm.model import Model
from ngraft.lm.prune import prune, restrict
from ngraft.speech.model_folder import manifest as names
from ngraft.speech.model_folder.manifest import Manifest, Pretrained
from ngraft.text.formats.cells import write_rows
from ngraft.text.terms import Term
from ngraft.util.files import files_below, open_output, share_file, write_lines, write_record
from ngraft.util.hashing import checksum, sampled_digest

SMALL_MODEL_NGRAMS = 1_000_000


def pretrained_model(source: str, revision: str | None) -> Pretrained:
    """Describe a model on the hub, or a local one without saying where it lies."""
    if (folder := Path(source)).is_dir():
        return Pretrained(folder.resolve().name, digest=sampled_digest(folder))
    return Pretrained(source, revision)


def shrunk(model: Model, base: Model | None) -> tuple[Model, Model | None]:
    """Prune a model and its base for fusion.

    The base keeps the n-grams that the model keeps, so that their ratio shows no effect of pruning.
    """
    most = max(SMALL_MODEL_NGRAMS, 2 * len(model.words))
    if sum(model.counts) > most:
        model = prune(model, max_ngrams=most)
    return model, base and restrict(base, model)


def write_terms(terms: Sequence[Term], path: Path) -> None:
    rows = [[term.written, term.spoken, term.count, term.use] for term in terms]
    write_rows([["written", "spoken", "count", "use"], *rows], path)


def write_manifest(manifest: Manifest, folder: Path) -> None:
    """Finish a folder, by writing its manifest with the checksums of the files that it has."""
    folder.mkdir(parents=True, exist_ok=True)
    fixed = sorted({path.name for path in files_below(folder)} - {names.MANIFEST, names.TERMS})
    checksums = {name: checksum(folder / name) for name in fixed}
    terms = checksum(folder / names.TERMS)
    write_record(
        folder / names.MANIFEST, replace(manifest, checksums=checksums, terms_as_made=terms)
    )


def write_parts(
    folder: Path,
    model: Model | None,
    base: Model | None,
    lexicon: Path | None,
    terms: Sequence[Term] | None,
) -> None:
    if model:
        write_mapped(model, folder / names.NGRAMS)
        write_lines(folder / names.COMPOUNDS, preferred_compounds(model))
    if base:
        write_mapped(base, folder / names.BASE)
    if lexicon:
        with open_output(folder / names.LEXICON) as stream:
            stream.write(lexicon.read_bytes())
    if terms is not None:
        write_terms(terms, folder / names.TERMS)


def share_parts(source: Path, folder: Path) -> None:
    """Give another folder the same files, as hard links."""
    for path in files_below(source):
        share_file(path, folder / path.name)
