"""A decoder with its acoustic model and pronunciations, each loaded only when it is needed."""

from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.speech.backends.ctc.acoustics import CtcAcoustics
from ngraft.speech.backends.ctc.model import AcousticModel
from ngraft.speech.backends.sphinx.acoustics import SphinxAcoustics
from ngraft.speech.backends.sphinx.conversion import acoustic_folder
from ngraft.speech.decoding.decoder import Decoder
from ngraft.speech.decoding.loading import load_decoder
from ngraft.speech.decoding.registry import model_files, parse_decoder, require_frame_scores
from ngraft.speech.lexicon.lexicon import Phones
from ngraft.speech.lexicon.pronounce import Pronouncer
from ngraft.speech.lexicon.reader import read_lexicon
from ngraft.util.files import PathLike
from ngraft.util.hashing import digest, fingerprint
from ngraft.util.hub_revision import hub_revision
from ngraft.util.paths import POCKETSPHINX_EN, lexicon_path, model_path, user_cache

Sounds = dict[str, list[Phones]]  # per word, the ways to say it


class AlignmentModel:
    def __init__(
        self,
        name: str = "pocketsphinx",
        model: PathLike | None = None,
        lexicon: PathLike | None = None,
        language: str = "en",
        cache: Path | None = None,
        decoder: Decoder | None = None,
    ) -> None:
        """Take the arguments of `load_decoder`, and as `decoder` its result, if already loaded."""
        self.name = name
        self.language = language
        self.cache = cache or user_cache()
        require_frame_scores(name)
        self.kind, self.acoustic = parse_decoder(name)
        self.model, self.lexicon = model_files(model, lexicon)
        if self.kind == "pocketsphinx":
            self.model = self.model or POCKETSPHINX_EN
            self.lexicon = self.lexicon or POCKETSPHINX_EN
        self._given = decoder

    @cached_property
    def decoder(self) -> Decoder:
        return self._given or load_decoder(
            self.name, self.model, self.lexicon, language=self.language, cache=self.cache
        )

    @cached_property
    def acoustics(self) -> SphinxAcoustics | CtcAcoustics:
        if self.kind == "ctc":
            alphabet = AcousticModel(self.acoustic or "", self.cache, self.language).alphabet
            if alphabet.subwords:
                raise NgraftError(
                    f"{self.acoustic} writes subword units, but finding and aligning go letter by "
                    "letter. Use a CTC model with a character vocabulary."
                )
            return CtcAcoustics(alphabet, self.language)
        return SphinxAcoustics(acoustic_folder(self.acoustic))

    @property
    def _name_with_revision(self) -> str | None:
        revision = self.acoustic and hub_revision(self.acoustic)
        return f"{self.acoustic}@{revision}" if revision else self.acoustic

    @cached_property
    def identity(self) -> str:
        """A fingerprint of the models, lexicon, language and weights that decide what is heard."""
        local = self.acoustic and Path(self.acoustic).is_dir()
        return fingerprint(
            [
                self.kind,
                digest(self.acoustic or "") if local else self._name_with_revision,
                self.model and digest(model_path(self.model)),
                self.lexicon and digest(lexicon_path(self.lexicon)),
                self.language,
                self._given and repr(self._given.weights),
            ]
        )

    @cached_property
    def _pronouncer(self) -> Pronouncer:
        lexicon = read_lexicon(self.lexicon or POCKETSPHINX_EN, self.language)
        return Pronouncer(lexicon, self.language, cache=self.cache)

    def sounds(self, words: Iterable[str], acronyms: Iterable[str] = ()) -> Sounds:
        """Return each word's pronunciations: phones from the lexicon or G2P, or letters for CTC.

        The list is empty for a word that cannot be pronounced.
        """
        acoustics = self.acoustics
        wanted = list(dict.fromkeys(words))
        if isinstance(acoustics, CtcAcoustics):
            return {word: acoustics.spellings(word) for word in wanted}
        known = set(acoustics.phones)
        return {
            word: list(dict.fromkeys(p.phones for p in found if known.issuperset(p.phones)))
            for word, found in self._pronouncer.pronounce(wanted, set(acronyms)).items()
        }
