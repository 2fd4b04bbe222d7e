"""The model and dictionary for Kaldi's scripts, and a script that calls them."""

import logging
from pathlib import Path

from ngraft.lm.io.arpa_writer import write_arpa
from ngraft.lm.model import BOS, EOS, UNK, Model
from ngraft.speech.export.base import ExportInput
from ngraft.speech.lexicon.lexicon import Lexicon, write_lexicon
from ngraft.util.files import copy_file, open_output, write_lines
from ngraft.util.paths import POCKETSPHINX_EN

log = logging.getLogger(__name__)
MAX_GRAPH_NGRAMS = 20_000_000
NOT_WORDS = (BOS, EOS, "<eps>", "#0")
UNKNOWN_WORDS = ("<unk>", "[unk]", "<spoken_noise>")


def _unknown_word(lexicon: Lexicon, default: str) -> str:
    named = {word.lower(): word for word in lexicon.entries if word[0] in "<["}
    return next((named[word] for word in UNKNOWN_WORDS if word in named), default)


def export(run: ExportInput, folder: Path, unknown: str = UNK) -> None:
    if run.settings.lexicon == POCKETSPHINX_EN:
        log.warning(
            f"The {folder.name} export has PocketSphinx's phones, which few Kaldi or Vosk models "
            "share. Set `lexicon` to your model's own."
        )
    if (size := sum(run.model.counts)) > MAX_GRAPH_NGRAMS:
        log.warning(
            f"The model has {size:,} n-grams, and mkgraph.sh may run out of memory on it. Set "
            "prune.threshold: 3e-8, as Vosk's own script does."
        )
    lexicon = Lexicon({w: v for w, v in run.lexicon.entries.items() if w not in NOT_WORDS})
    unknown = _unknown_word(lexicon, unknown)
    write_lexicon(lexicon, folder / "lexicon.txt", "kaldi")
    write_lexicon(lexicon, folder / "lexiconp.txt", "kaldi-probabilities")
    symbols = ["<eps>", *sorted({*lexicon.entries, unknown}), "#0", BOS, EOS]
    write_lines(folder / "words.txt", (f"{word} {number}" for number, word in enumerate(symbols)))
    write_lines(folder / "oov.txt", [unknown])
    copy_file(run.arpa, folder / "lm.arpa")
    words = run.model.words
    words = words if unknown in words else [unknown if word == UNK else word for word in words]
    with open_output(folder / "lm.arpa.gz") as stream:
        write_arpa(Model(words, run.model.levels), stream)
    copy_file(Path(__file__).with_name("make_graph.sh"), folder / "make_graph.sh")
