"""Reading a model's spelling conventions off the model."""

import numpy as np

from ngraft.lm.model import ABSENT, Model
from ngraft.text.conventions import Conventions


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
            if (parts < 0).any() or model.level(1).logp[model.index[word]] > model.score(rows).sum():
                compounds.append(word)
    return compounds


def conventions_of(model: Model, language: str) -> Conventions:
    return Conventions.of(words_by_probability(model), language, preferred_compounds(model))
