"""Opening what `--model` names: a model folder, a results folder, or a model file."""

import logging
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import get_args

from ngraft.errors import NgraftError
from ngraft.lm.io.mapped import MappedModel, is_mapped, read_mapped
from ngraft.settings.text import TextFormat, Wording
from ngraft.speech.model_folder import manifest as names
from ngraft.speech.model_folder.manifest import Manifest, Pretrained, check_file, read_manifest
from ngraft.speech.model_folder.results_folder import context_of, origin_of
from ngraft.text.formats.cells import plain_cell
from ngraft.text.formats.detection import read_text_file
from ngraft.text.languages import language_code
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.orthography import Orthography
from ngraft.text.term_lists.entry import Entry
from ngraft.text.terms import Term, Use
from ngraft.util.files import PathLike, read_record, stored_lines
from ngraft.util.hashing import checksum, digest, fingerprint
from ngraft.util.notes import note
from ngraft.util.paths import lexicon_path, model_path

log = logging.getLogger(__name__)
TERM_COLUMNS = ("spoken", "count", "use")


def _use(cell: str) -> Use:
    uses: tuple[Use, ...] = get_args(Use)
    return next((use for use in uses if use == cell.lower()), "")


def _mapped(source: PathLike, language: str) -> MappedModel:
    if is_mapped(source):
        return read_mapped(source)
    from ngraft.lm.io.formats import read_model

    return MappedModel.of(read_model(source, language))


@dataclass(frozen=True)
class AdaptedModel:
    """The parts of a domain's model, whatever held them. Each is read when it is first used."""

    wording: Wording
    folder: Path | None = None
    manifest: Manifest | None = None
    ngram_file: PathLike | None = None
    base_file: PathLike | None = None
    lexicon_file: PathLike | None = None
    terms_file: Path | None = None
    glossary_file: Path | None = None
    context: list[str] = field(default_factory=list)  # for the second pass to read first

    @property
    def language(self) -> str:
        return self.wording.language

    def require_unchanged(self, *files: PathLike | None) -> None:
        """Call this after reading the folder's files, which a copy may be replacing."""
        for path in map(Path, filter(None, files)):
            if (
                self.manifest
                and path.parent == self.folder
                and path.name in self.manifest.checksums
            ):
                check_file(path, self.manifest.checksums[path.name])

    def _read_ngrams(self, file: PathLike | None) -> MappedModel | None:
        model = _mapped(file, self.language) if file else None
        self.require_unchanged(file)
        return model

    @cached_property
    def ngrams(self) -> MappedModel | None:
        return self._read_ngrams(self.ngram_file)

    @cached_property
    def base(self) -> MappedModel | None:
        if self.base_file and not model_path(self.base_file).exists():
            log.warning(
                f"{self.base_file}: the base model is gone, so fusion is weaker. Run again."
            )
            return None
        return self._read_ngrams(self.base_file)

    @cached_property
    def orthography(self) -> Orthography | None:
        if not self.ngrams:
            return None
        if self.folder and self.manifest:
            compounds = list(stored_lines(self.folder / names.COMPOUNDS))
        else:
            from ngraft.lm.infer_orthography import preferred_compounds

            compounds = preferred_compounds(self.ngrams.as_model())
        return Orthography.of(self.ngrams.words_by_probability(), self.language, compounds)

    @cached_property
    def normalizer(self) -> Normalizer:
        return Normalizer.of(self.wording, self.orthography)

    @cached_property
    def terms(self) -> list[Term]:
        """The written forms of the domain's terms, which the user may have corrected."""
        if not self.terms_file:
            return []
        read = read_text_file(self.terms_file, self.language, TextFormat("table", "written"))
        blank = [""] * len(read.lines)
        columns = ((read.table and read.table.named([name])) or blank for name in TERM_COLUMNS)
        return [
            Term(plain_cell(written), said, int(count) if count.isdecimal() else 0, use=_use(use))
            for written, said, count, use in zip(read.lines, *columns, strict=True)
            if any(map(str.isalnum, written))
        ]

    def entries(self, with_keywords: bool) -> list[Entry]:
        """Return the run's glossary and names, and the terms that the user has given a sound.

        The seed's keywords and the terms that the user added have no count.
        """
        normalizer = Normalizer.of(self.wording, self.orthography if self.terms else None)
        entries = []
        for term in self.terms:
            said = "".join(term.spoken.split()).casefold()
            has_sound = said not in ("", "".join(term.written.split()).casefold()) and (
                said != "".join(normalizer.words(term.written)).casefold()
            )
            if has_sound or (with_keywords and (term.use == "name" or not term.count)):
                entries.append(Entry(term.written, (term.spoken,) if has_sound else ()))
        listed = read_record(self.glossary_file, list[Entry]) if self.glossary_file else []
        return [*entries, *listed]

    @cached_property
    def identity(self) -> str:
        """A fingerprint of all the parts."""
        files = [
            self.ngram_file and model_path(self.ngram_file),
            self.lexicon_file and lexicon_path(self.lexicon_file),
            self.terms_file,
        ]
        checksums = self.manifest and self.manifest.checksums
        return fingerprint([repr(self.wording), checksums, [f and digest(f) for f in files]])

    def locate(self, model: Pretrained, option: str) -> str:
        """Return the hub's name for one of the manifest's models, or the folder that holds it."""
        if not model.digest:
            return model.name
        assert self.folder
        origin = origin_of(self.folder.resolve().parent)
        near = (place / model.name for place in (Path(), *self.folder.resolve().parents))
        for place in [*(origin.pretrained if origin else []), *map(str, near)]:
            if model.is_at(place):
                return place
        raise NgraftError(
            f"{self.folder}: it was made for the local model {model.name}, which is not here as it "
            f"was then. Put that beside the model folder, or name it with {option}."
        )


def _existing(path: Path) -> Path | None:
    return path if path.is_file() else None


def _terms_file(folder: Path, manifest: Manifest) -> Path | None:
    """Return the folder's own terms, or those of the results around it if they have edits."""
    own = folder / names.TERMS
    results = folder.resolve().parent
    outer = results / names.TERMS
    is_in_results = folder.resolve().name == names.FOLDER and (results / "metrics.json").exists()
    if is_in_results and checksum(outer) not in (None, manifest.terms_as_made, checksum(own)):
        if checksum(own) != manifest.terms_as_made:
            log.warning(f"{own} is not used, since {outer} has edits too. Make them equal.")
        note(f"{outer} has edits, and is used. Copy it into {folder} before you move that.")
        return outer
    if manifest.terms_as_made and not own.is_file():
        log.warning(f"{own} is missing, so terms keep the decoder's own spelling.")
    return _existing(own)


def _from_model_folder(folder: Path) -> AdaptedModel:
    manifest = read_manifest(folder)
    files = {name: folder / name for name in manifest.checksums}
    return AdaptedModel(
        manifest.wording,
        folder,
        manifest,
        ngram_file=files.get(names.NGRAMS),
        base_file=files.get(names.BASE),
        lexicon_file=files.get(names.LEXICON),
        terms_file=_terms_file(folder, manifest),
        glossary_file=files.get(names.GLOSSARY),
        context=list(stored_lines(files[names.CONTEXT])) if names.CONTEXT in files else [],
    )


def _from_results(folder: Path, unstated: Wording) -> AdaptedModel:
    """Open the results of a release that wrote no model folder."""
    if (metrics := folder / "metrics.json").is_file() and b'"model_folder"' in metrics.read_bytes():
        log.warning(
            f"{folder / names.FOLDER} is missing, and with it the run's decoder and weights."
        )
    origin = origin_of(folder)
    corpus = _existing(folder / "corpus.txt")
    return AdaptedModel(
        origin.wording if origin else unstated,
        folder,
        ngram_file=folder / "adapted.arpa",
        base_file=origin.base_model if origin else None,
        lexicon_file=_existing(folder / "adapted.dict"),
        terms_file=_existing(folder / names.TERMS),
        context=context_of(corpus) if origin and corpus else [],
    )


def _from_folder(folder: Path, unstated: Wording) -> AdaptedModel:
    for place in (folder / names.FOLDER, folder):
        if (place / names.MANIFEST).exists() or (place / names.NGRAMS).exists():
            return _from_model_folder(place)
    if not (folder / "adapted.arpa").is_file():
        raise NgraftError(
            f"{folder}: it holds no {names.MANIFEST} and no adapted.arpa. Give results/<name>, its "
            "folder `model`, or a model file."
        )
    return _from_results(folder, unstated)


def open_model(
    source: PathLike | None, language: str | None = None, lexicon: PathLike | None = None
) -> AdaptedModel:
    """Open a model. A `language` or a `lexicon` overrules its own."""
    language = language and language_code(language)
    unstated = Wording(language or "en", {}, {})
    if source and Path(source).is_dir():
        model = _from_folder(Path(source), unstated)
    else:
        model = AdaptedModel(unstated, ngram_file=source)
    if language and language != model.language:
        log.warning(
            f"{source} was made for the language {model.language}, and is used for {language}."
        )
        model = replace(model, wording=replace(model.wording, language=language))
    return replace(model, lexicon_file=lexicon) if lexicon else model
