"""Putting a model and a lexicon into the form that PocketSphinx needs."""

import logging
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.lm.infer_orthography import infer_orthography
from ngraft.lm.io.formats import read_model, write_model
from ngraft.lm.model import RESERVED, Model
from ngraft.lm.prune import truncate
from ngraft.speech.decoding.registry import Setup
from ngraft.speech.lexicon.lexicon import Lexicon, write_lexicon
from ngraft.speech.lexicon.reader import read_lexicon
from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.util.hashing import digest, fingerprint
from ngraft.util.locks import locked
from ngraft.util.notes import kept_messages, repeat_messages
from ngraft.util.paths import POCKETSPHINX_EN, lexicon_path, model_path, package_file
from ngraft.util.sealing import is_intact, write_seal

log = logging.getLogger(__name__)
FORMAT = 1
SEARCH_ORDER = 3
SEAL = "checksums.json"
MESSAGES = "said.json"


def acoustic_folder(acoustic: str | None) -> Path:
    folder = Path(acoustic) if acoustic else package_file("pocketsphinx", "model/en-us/en-us")
    if not (folder / "mdef").exists():
        raise NgraftError(f"{folder}: no Sphinx acoustic model (no mdef file). Check the path.")
    return folder


def write_trigram(model: Model, path: Path) -> None:
    if model.order > SEARCH_ORDER:
        log.warning(
            f"PocketSphinx's search uses two words of history, so it gets the trigrams of this "
            f"{model.order}-gram model. A model trained as a trigram would do better."
        )
    write_model(truncate(model, SEARCH_ORDER), path)


def check_phone_set(lexicon: Lexicon, acoustic: str | None) -> None:
    """Report words with phones that the acoustic model lacks, which PocketSphinx would skip."""
    definition = (acoustic_folder(acoustic) / "mdef").read_bytes()
    names = set(definition[: 1 << 16].replace(b"\0", b" ").split())
    strange = {phone for phone in lexicon.phones() if phone.encode() not in names}
    lost = [w for w, v in lexicon.entries.items() if all(strange.intersection(p) for p in v)]
    problem = f"phones that the acoustic model lacks ({' '.join(sorted(strange)[:8])})"
    if len(lost) > len(lexicon.entries) / 2:
        raise NgraftError(f"The lexicon has {problem}. Use the acoustic model's own lexicon.")
    if lost:
        log.warning(f"{len(lost)} words, such as {lost[0]!r}, have {problem}; they are skipped.")


def check_coverage(model: Model, lexicon: Lexicon) -> None:
    words = [word for word in model.words if word not in RESERVED]
    silent = [word for word in words if word not in lexicon.entries]
    if len(silent) == len(words):
        raise NgraftError("The lexicon has none of the model's words. Give the model's lexicon.")
    if silent:
        log.warning(
            f"{len(silent):,} words of the model, such as {silent[len(silent) // 2]!r}, have no "
            "pronunciation and cannot be recognised. `ngraft g2p` makes pronunciations."
        )


def prepared_files(setup: Setup, adapted: AdaptedModel) -> tuple[Path, Path]:
    """Return a binary trigram and a lexicon in its letter case, converted once and then cached."""
    acoustic = setup.acoustic
    language = setup.language
    model = adapted.ngram_file or POCKETSPHINX_EN
    lexicon = adapted.lexicon_file or POCKETSPHINX_EN
    sources = model_path(model), lexicon_path(lexicon)
    if model == lexicon == POCKETSPHINX_EN and not acoustic:
        return sources
    key = fingerprint([*map(digest, sources), acoustic, language])
    folder = setup.cache / "sphinx" / f"v{FORMAT}" / key
    files = folder / "model.lm.bin", folder / "lexicon.dict"
    with locked(folder / "lock"):
        if is_intact(folder / SEAL):
            repeat_messages(folder / MESSAGES)
            return files
        with kept_messages(folder / MESSAGES):
            loaded = read_model(model, language)
            words = read_lexicon(lexicon, language).respelt(infer_orthography(loaded, language))
            adapted.require_unchanged(*sources)  # or the cache would keep the wrong model
            check_phone_set(words, acoustic)
            if not (adapted.manifest and adapted.lexicon_file):  # or its run has said so
                check_coverage(loaded, words)
            write_trigram(loaded, files[0])
            write_lexicon(words, files[1])
        write_seal(folder / SEAL, [*files, folder / MESSAGES])
    return files
