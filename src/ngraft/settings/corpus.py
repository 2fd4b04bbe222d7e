"""Settings for filtering pages into a corpus."""

from dataclasses import dataclass
from typing import Literal

from ngraft.settings.fields import setting


@dataclass(frozen=True)
class UnigramScoring:
    statistic: Literal["median", "average"]
    window: int | None


@dataclass(frozen=True)
class FilterSettings:
    language_rule: Literal["paragraph", "page", "none"] = setting(
        "paragraph", "Judge each `paragraph`, the whole `page`, or `none`"
    )
    language_threshold: float | None = setting(
        None, "Least fastText confidence for a page", minimum=0, maximum=1
    )
    language_model: str | None = setting(
        None, "Another fastText model, such as lid.176.bin", shown="lid.176.ftz", is_path=True
    )
    graphemes: bool = setting(False, "Drop paragraphs with letters that the seed lacks")
    max_digit_share: float = setting(0.5, "Of a paragraph's characters", minimum=0, maximum=1)
    min_han_share: float | None = setting(
        None, "For `zh`: least share of Han characters in a paragraph", minimum=0, maximum=1
    )
    max_perplexity: float | None = setting(
        None,
        "Of a page, under the seed's model; words that the seed lacks score as `<unk>`",
        exclusiveMinimum=0,
    )
    unigram_documents: bool = setting(False, "Apply the unigram filter to pages")
    unigram_paragraphs: bool = setting(False, "Apply it to paragraphs or windows")
    unigram_statistic: Literal["median", "average"] = setting(
        "median", "Or `average`, of the words' log10 probabilities in the base"
    )
    unigram_threshold: float = setting(
        -4.5, "Text that scores *below* it is kept: text rich in uncommon words", maximum=0
    )
    unigram_window: int | None = setting(
        None, "Words per window, in place of whole paragraphs", minimum=1
    )
    min_words: int = setting(
        2,
        'Per sentence. Above 1, a paragraph of one written word, such as "Shift+F10", goes too',
        minimum=1,
    )
    duplicates: bool = setting(True, "Remove repeated sentences and near-duplicate pages")
    tiers: list[float] = setting(
        [0.01, 0.04, 0.12, 0.3, 0.5, 1],
        "A model is trained on each of these shares of the words, best pages first",
        minItems=1,
        maxItems=8,
        items={"type": "number", "exclusiveMinimum": 0, "maximum": 1},
    )

    @property
    def checks_language(self) -> bool:
        return self.language_rule != "none"

    @property
    def unigram_scoring(self) -> UnigramScoring | None:
        """None unless a unigram filter is on, so that its other settings repeat no scoring."""
        if self.unigram_documents or self.unigram_paragraphs:
            return UnigramScoring(self.unigram_statistic, self.unigram_window)
        return None
