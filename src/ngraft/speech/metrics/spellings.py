"""The spellings of one word that differ between countries, such as colour and color."""

import re
from collections.abc import Mapping
from functools import lru_cache


class Spellings:
    def __init__(self, rules: Mapping[str, str]) -> None:
        """Take patterns, each with what replaces it."""
        self._rules = [(re.compile(pattern), usual) for pattern, usual in rules.items()]
        self.common = lru_cache(1 << 16)(self._common)

    def _common(self, word: str) -> str:
        """Return the form that all spellings of a lower-case word share."""
        for pattern, usual in self._rules:
            word = pattern.sub(usual, word)
        return word
