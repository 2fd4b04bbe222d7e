"""Telling a draft's language by its text, since Parakeet neither takes nor names one."""

from collections.abc import Collection
from functools import cache

from ngraft.corpus.language import LanguageIdentifier

MIN_CHANCE = 0.3
SURE = 0.8
MIN_WORDS_TO_BE_SURE = 15  # on less, noise often makes the model write another language


@cache
def _identifier() -> LanguageIdentifier:
    return LanguageIdentifier("en")


def _chances(text: str) -> dict[str, float]:
    first, *others = text.split() or [""]
    without_names = [first, *(word for word in others if not word[0].isupper())]
    chances = _identifier().probabilities(" ".join(without_names))
    # fastText has four labels for what Parakeet knows as Croatian.
    return chances | {"hr": sum(chances.get(label, 0) for label in ("hr", "sh", "bs", "sr"))}


def likeliest(text: str, candidates: Collection[str]) -> str:
    """Return the language of a text. In doubt it is English, or else the first candidate."""
    chances = _chances(text)
    found = max(candidates, key=lambda language: chances.get(language, 0))
    return "en" if chances.get(found, 0) < MIN_CHANCE and "en" in candidates else found


def is_doubtful(text: str, language: str) -> bool:
    return bool(text) and _chances(text).get(language, 0) < MIN_CHANCE


def sure_language(text: str, candidates: Collection[str]) -> str | None:
    found = likeliest(text, candidates)
    is_long = len(text.split()) >= MIN_WORDS_TO_BE_SURE
    return found if is_long and _chances(text).get(found, 0) > SURE else None
