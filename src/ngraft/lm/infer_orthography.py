"""Inferring a model's orthography from its vocabulary and probabilities."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from ngraft.errors import NgraftError
from ngraft.lm.model import ABSENT, Model
from ngraft.text.encoding.decoding import read_corpus
from ngraft.text.normalize.orthography import ModelWords, Orthography, fold
from ngraft.util.files import PathLike


def words_by_probability(model: Model) -> list[str]:
    return [model.words[i] for i in np.argsort(-model.level(1).logp, kind="stable")]


def preferred_compounds(model: Model) -> list[str]:
    """The hyphenated words that the model finds likelier whole than split."""
    compounds = []
    for word in model.words:
        if "-" in word[1:-1]:
            parts = model.ids(word.split("-"))
            padded = np.concatenate([np.full(model.order - 1, ABSENT, np.int32), parts])
            rows = np.lib.stride_tricks.sliding_window_view(padded, model.order)
            whole_logp = model.level(1).logp[model.index[word]]
            if (parts < 0).any() or whole_logp > model.score(rows).sum():
                compounds.append(word)
    return compounds


def words_of(model: Model, language: str) -> ModelWords:
    """The model's words, likeliest first, and the compounds that it prefers whole."""
    return ModelWords(language, words_by_probability(model), preferred_compounds(model))


def infer_orthography(model: Model, language: str) -> Orthography:
    return words_of(model, language).orthography()


def no_known_words(path: PathLike) -> NgraftError:
    """The error for a text that shares no word with the model."""
    return NgraftError(
        f"{path}: the model knows none of its words. Give text in the model's language, "
        "as `ngraft normalize` prints it."
    )


def read_text_for(
    models: Sequence[Model], path: PathLike, language: str | None, encoding: str | None = None
) -> list[str]:
    """A normalised text's lines, with words in the models' case where only that differs."""
    lines = read_corpus(path, language, encoding).split("\n")
    known = {word for model in models for word in model.words}
    words = set(chain.from_iterable(map(str.split, lines)))
    spellings = {
        fold(w, language): w for m in reversed(models) for w in words_by_probability(m)[::-1]
    }
    respelt = {w: other for w in words - known if (other := spellings.get(fold(w, language)))}
    if respelt:
        return [" ".join([respelt.get(word, word) for word in line.split()]) for line in lines]
    if known.isdisjoint(words):
        raise no_known_words(path)
    return lines
