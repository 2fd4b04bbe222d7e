"""Letter case, by the rules of the language."""

from collections.abc import Iterable
from typing import Literal

Case = Literal["lower", "upper", "mixed"]
DOTLESS_I_LANGUAGES = ("tr", "az")


def lower(text: str, language: str | None) -> str:
    if language in DOTLESS_I_LANGUAGES:
        text = text.replace("I", "ı")
    return text.replace("İ", "i").lower()


def upper(text: str, language: str | None) -> str:
    if language in DOTLESS_I_LANGUAGES:
        text = text.replace("i", "İ")
    return text.upper()


def vocabulary_case(words: Iterable[str]) -> Case | None:
    """The case of nearly all the words, else "mixed"; None if no word has a case.

    Tags such as <s> do not count.
    """
    lowers = uppers = others = 0
    for word in words:
        if word[0] not in "<[+!":
            if word.islower():
                lowers += 1
            elif word.isupper():
                uppers += 1
            elif word != word.lower():
                others += 1
    cased = lowers + uppers + others
    if not cased:
        return None
    if lowers >= 0.95 * cased:
        return "lower"
    return "upper" if uppers >= 0.95 * cased else "mixed"
