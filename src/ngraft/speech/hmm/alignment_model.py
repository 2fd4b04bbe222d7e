"""What finding and aligning need of a backend. Each part is loaded only when it is used."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from pkgutil import resolve_name
from typing import TYPE_CHECKING

from ngraft.speech.decoding.choice import choose_setup, open_first_pass, tuned_weights
from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.decoding.registry import (
    BACKENDS,
    DECODERS,
    SPHINX,
    Setup,
    require_frame_scores,
)
from ngraft.speech.decoding.words import FrameResult
from ngraft.speech.hmm.acoustics import Acoustics, LetterAcoustics
from ngraft.speech.hmm.tuning import Costs, Tuning
from ngraft.speech.lexicon.lexicon import Phones
from ngraft.speech.model_folder.manifest import Tuned
from ngraft.speech.model_folder.reading import AdaptedModel, open_model
from ngraft.util.arrays import Array
from ngraft.util.files import PathLike
from ngraft.util.hashing import digest, fingerprint
from ngraft.util.hub_revision import hub_revision
from ngraft.util.notes import note
from ngraft.util.paths import lexicon_path, model_path

if TYPE_CHECKING:
    from ngraft.lm.model import Model

Sounds = dict[str, list[Phones]]  # per word, the ways to say it


class AlignmentModel:
    """A decoder with its acoustic model and its pronunciations."""

    tuning: Tuning
    costs: Costs

    def __init__(self, setup: Setup, model: AdaptedModel) -> None:
        self.setup = setup
        self.model = model
        self.language = setup.language

    @cached_property
    def decoder(self) -> Decoder:
        return open_first_pass(self.setup, self.model)

    @cached_property
    def acoustics(self) -> Acoustics:
        raise NotImplementedError

    @property
    def letters(self) -> LetterAcoustics | None:
        """The acoustic model, if its sounds are letters."""
        return None

    @property
    def phones(self) -> Collection[str] | None:
        """The acoustic model's phones, if it has any."""
        return None

    def sounds(self, words: Iterable[str], acronyms: Iterable[str] = ()) -> Sounds:
        """Return each word's pronunciations. The list is empty for one that cannot be said."""
        raise NotImplementedError

    def best_path(self, result: FrameResult) -> tuple[Array, Array]:
        """Return, per frame, the score of the decoder's words, and that less the best state's."""
        raise NotImplementedError

    def decoder_of_text(self, model: "Model", sounds: Sounds, folder: Path) -> Decoder:
        """Return a quick decoder for a small model. It may keep files in the folder."""
        raise NotImplementedError

    @cached_property
    def identity(self) -> str:
        """A fingerprint of the models, lexicon, language and weights that decide what is heard."""
        acoustic = self.setup.acoustic
        if acoustic and Path(acoustic).is_dir():
            acoustic = digest(acoustic)
        elif acoustic and (revision := hub_revision(acoustic, revision=self.setup.revision)):
            acoustic = f"{acoustic}@{revision}"
        ngrams = self.model.ngram_file
        lexicon = self.model.lexicon_file
        tuned = tuned_weights(self.model, self.setup)
        return fingerprint(
            [
                self.setup.kind,
                acoustic,
                ngrams and digest(model_path(ngrams)),
                lexicon and digest(lexicon_path(lexicon)),
                self.language,
                None if tuned == Tuned() else repr(tuned),
            ]
        )


def load_alignment_model(
    name: str | None = None,
    model: PathLike | None = None,
    lexicon: PathLike | None = None,
    language: str | None = None,
    cache: PathLike | None = None,
    device: str = "auto",
    revision: str | None = None,
) -> AlignmentModel:
    """Open a backend for finding and aligning. The arguments are those of `load_decoder`."""
    adapted = open_model(model, language, lexicon)
    run = adapted.manifest and adapted.manifest.decoder
    if run and not name and run.kind in DECODERS and not DECODERS[run.kind].alignment:
        if adapted.language == "en":
            note(f"{run.name} has no scores per frame, so {SPHINX} stands in for it.")
        name = SPHINX if adapted.language == "en" else run.name
    if name:
        require_frame_scores(name)
    setup = choose_setup(adapted, name or (None if run else SPHINX), cache)
    setup = replace(setup, keeps_scores=True, device=device, revision=revision or setup.revision)
    found: type[AlignmentModel] = resolve_name(f"{BACKENDS}.{setup.spec.alignment}")
    return found(setup, adapted)
