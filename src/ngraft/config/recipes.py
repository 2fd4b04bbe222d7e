"""Recipes: sets of defaults, applied over those of the schema."""

from typing import Any

RECIPES: dict[str, dict[str, Any]] = {
    "default": {},
    # Gregušová, "Domain Specific Data Crawling for Language Model Adaptation", section 4.3.
    "thesis": {
        "queries": {
            "method": "document_count",
            "count": 500,
            "length_penalty": 15,
            "min_pages": 1,
            "max_pages": 50,
            "default_pages": 25,
        },
        "search": {"budget": None},
        "fetch": {"timeout": 90},
        "extract": {"method": "tags", "documents": False},
        "filter": {
            "language_rule": "page",
            "language_threshold": 0.9,
            "graphemes": True,
            "min_han_share": 0.7,
            "max_perplexity": 1200,
            "min_words": 1,
            "duplicates": False,
            "tiers": [1],
        },
        "train": {"vocabulary": "lexicon", "min_word_count": 1},
        "mix": {"seed_model": False, "count_merging": False, "fold_dev": False},
    },
}
# Its Mandarin runs treat the language as non-standard, which lifts the grapheme rule.
LANGUAGE_OVERRIDES = {("thesis", "zh"): {"filter": {"graphemes": False}}}
