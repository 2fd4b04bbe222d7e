"""Settings for training, mixing and pruning models, and for pronunciations."""

from dataclasses import dataclass
from typing import Literal

from ngraft.settings.fields import setting


@dataclass(frozen=True)
class TrainSettings:
    tool: Literal["builtin", "lmplz", "srilm"] = setting(
        "builtin", "Or `lmplz` or `srilm`, from PATH"
    )
    order: int = setting(3, "1 to 6", minimum=1, maximum=6)
    prune_counts: list[int] = setting(
        [],
        "Per order, leave out n-grams up to this count: `[0, 0, 1]`",
        items={"type": "integer", "minimum": 0},
    )
    vocabulary: Literal["open", "lexicon"] = setting(
        "open", "`lexicon` admits only the lexicon's words, if there is one"
    )
    min_word_count: int = setting(2, "For a new word outside the first tier", minimum=1)
    max_new_words: int = setting(
        100000, "The most words that the web may add to the vocabulary", minimum=0
    )


@dataclass(frozen=True)
class MixSettings:
    tool: Literal["builtin", "srilm"] = setting("builtin", "Or `srilm`, which mixes linearly")
    seed_model: bool = setting(
        True, "Mix in a model of the seed, and add its text to the large tiers"
    )
    transcript_model: bool = setting(
        False, "Train on the transcript of the seed's recordings too, errors and all"
    )
    count_merging: bool = setting(True, "Trust a model more after histories that it knows well")
    fold_dev: bool = setting(
        True, "Add the dev text to the seed's model once the weights are tuned"
    )
    holdout: float = setting(
        0.33,
        "Without `dev`: the share of the seed, from its end, that tunes the weights",
        minimum=0,
        maximum=0.9,
    )
    fixed_base_weight: float = setting(
        0.5,
        "Used when under 100 words can be held out. The seed gets a fifth of the rest, and the "
        "tiers share the remainder",
        exclusiveMinimum=0,
        maximum=1,
    )


@dataclass(frozen=True)
class PruneSettings:
    threshold: float | None = setting(
        None, "Relative-entropy pruning, such as `1e-8`", exclusiveMinimum=0
    )
    max_ngrams: int | None = setting(None, "Prune to this size", minimum=1)

    @property
    def is_on(self) -> bool:
        return bool(self.threshold or self.max_ngrams)


@dataclass(frozen=True)
class G2pSettings:
    enabled: bool = setting(True, "Guess pronunciations for new words")
    pronunciations: str | None = setting(
        None, "Your own entries, which win: a lexicon, or a corrected `new_words.tsv`", is_path=True
    )
