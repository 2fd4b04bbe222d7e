"""Scoring with KenLM: its binaries, and a second opinion on our own ARPA files."""

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import kenlm

from ngraft.errors import NgraftError
from ngraft.lm.infer_orthography import no_known_words
from ngraft.lm.model import BOS, EOS, UNK, Model
from ngraft.lm.score import Perplexity, perplexity
from ngraft.text.casing import lower, upper
from ngraft.text.encoding.decoding import read_corpus
from ngraft.util.files import PathLike

MAGIC = b"mmap lm http://kheafield.com"
ORDERS = range(2, 7)
TOLERANCE = 1e-3


@dataclass(frozen=True)
class Confirmation:
    """The outcome of comparing KenLM's perplexity for an ARPA file with ngraft's own."""

    ppl: float | None  # KenLM's, over all the words that the model knows
    own_ppl: float | None
    confirmed: bool
    note: str


def is_binary(path: PathLike) -> bool:
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as stream:
        return stream.read(len(MAGIC)) == MAGIC


def load(path: PathLike) -> Any:
    config = kenlm.Config()
    config.show_progress = False
    config.arpa_complain = kenlm.ARPALoadComplain.NONE
    try:
        return kenlm.Model(os.fspath(path), config)
    except OSError as error:
        cause = " ".join(str(error).split()).rpartition("Exception")[2].strip(" .)")[-300:]
        raise NgraftError(f"{path}: KenLM cannot load it ({cause}). Give it as ARPA.") from error


def _spelt(word: str, model: Any, language: str | None) -> str:
    """The word in the case that the model has. A binary cannot list its words, so each is tried."""
    cases = word, lower(word, language), upper(word, language), word.capitalize()
    return next((spelling for spelling in cases if spelling in model), word)


def kenlm_perplexity(model: Any, sentences: Iterable[str]) -> Perplexity:
    """The perplexity under a KenLM model, counted as `ngraft.perplexity` counts it."""
    lines = []
    for sentence in sentences:
        if words := [word for word in sentence.split() if word not in (BOS, EOS)]:
            lines.append(words)
    scores = []
    for words in lines:
        per_token = model.full_scores(" ".join(words))
        for word, (logp, _, unknown) in zip([*words, EOS], per_token, strict=True):
            if not unknown and word != UNK:
                scores.append(logp)
    size = sum(map(len, lines))
    total = math.fsum(scores)
    if not size:
        raise NgraftError("The text has no words to score. Give one sentence per line.")
    oov = 100 * (size + len(lines) - len(scores)) / size
    return Perplexity(10 ** (-total / len(scores)), oov, size, len(lines), len(scores), total)


def binary_perplexity(
    binary: PathLike, text: PathLike, language: str | None, encoding: str | None = None
) -> Perplexity:
    model = load(binary)
    lines = read_corpus(text, language, encoding).split("\n")
    respelt = (" ".join(_spelt(word, model, language) for word in line.split()) for line in lines)
    if (result := kenlm_perplexity(model, respelt)).oov == 100:
        raise no_known_words(text)
    return result


def confirm(model: Model, arpa: PathLike, sentences: list[str]) -> Confirmation:
    """Whether KenLM reads from the file the model that was measured."""
    if model.order not in ORDERS:
        note = f"KenLM cannot load a model of order {model.order}, so its check is skipped."
        return Confirmation(None, None, False, note)
    our_ppl = perplexity(model, sentences).ppl
    try:
        kenlm_ppl = kenlm_perplexity(load(arpa), sentences).ppl
    except NgraftError as error:
        note = f"{str(error).rpartition(' Give')[0]} Please report this."
        return Confirmation(None, round(our_ppl, 2), False, note)
    note = "KenLM loads adapted.arpa and confirms its perplexity."
    if not (confirmed := math.isclose(our_ppl, kenlm_ppl, rel_tol=TOLERANCE)):
        note = (
            f"KenLM gives adapted.arpa a perplexity of {kenlm_ppl:.2f}, and ngraft {our_ppl:.2f}."
        )
        note += " Please report this."
    return Confirmation(round(kenlm_ppl, 2), round(our_ppl, 2), confirmed, note)
