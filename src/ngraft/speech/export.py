"""Writing a model and its lexicon as each decoder wants them."""

import logging
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.files import atomic_path, copy_file, write_lines
from ngraft.lm.model import RESERVED, UNK, Model
from ngraft.speech.decoders.sphinx_files import write_trigram
from ngraft.speech.lexicon import Lexicon, write_lexicon

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Handover:
    model: Model
    arpa: Path
    lexicon: Lexicon
    new_words: list[str]
    domain_text: list[str]  # the seed and the most relevant pages


def _pocketsphinx(what: Handover, folder: Path) -> None:
    write_trigram(what.model, folder / "model.lm.bin")
    write_lexicon(what.lexicon, folder / "model.dict")


def _kaldi(what: Handover, folder: Path) -> None:
    write_lexicon(what.lexicon, folder / "lexicon.txt", "kaldi")
    write_lexicon(what.lexicon, folder / "lexiconp.txt", "kaldi-probabilities")
    words = sorted({*what.lexicon.entries, UNK})
    symbols = ["<eps>", *words, "#0", "<s>", "</s>"]
    write_lines(folder / "words.txt", (f"{word} {number}" for number, word in enumerate(symbols)))
    copy_file(what.arpa, folder / "lm.arpa")


def _vosk(what: Handover, folder: Path) -> None:
    _kaldi(what, folder)
    entries = what.lexicon.entries
    extra = Lexicon({word: entries[word] for word in what.new_words if word in entries})
    write_lexicon(extra, folder / "db" / "extra.dic", "kaldi")
    write_lines(folder / "db" / "extra.txt", what.domain_text)


def _kenlm(what: Handover, folder: Path) -> None:
    copy_file(what.arpa, folder / "lm.arpa")
    write_lines(folder / "unigrams.txt", (w for w in what.model.words if w not in RESERVED))
    if not (program := shutil.which("build_binary")):
        log.info(
            "KenLM's build_binary is not on PATH, so there is no lm.binary; lm.arpa works too."
        )
        return
    with atomic_path(folder / "lm.binary") as binary:
        command = [program, "-T", f"{folder}/", "trie", str(folder / "lm.arpa"), str(binary)]
        done = subprocess.run(command, capture_output=True, text=True, errors="replace")
        if done.returncode:
            raise NgraftError(f"build_binary failed: {done.stderr[-300:]} Use lm.arpa instead.")


TARGETS = {
    "pocketsphinx": _pocketsphinx,
    "kaldi": _kaldi,
    "vosk": _vosk,
    "pyctcdecode": _kenlm,
    "nemo": _kenlm,
}


def export(target: str, what: Handover, folder: Path) -> None:
    TARGETS[target](what, folder)
