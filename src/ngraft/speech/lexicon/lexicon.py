"""Pronunciation lexicons in Sphinx's and Kaldi's formats."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from ngraft.text.normalize.orthography import Orthography, fold
from ngraft.util.files import PathLike, write_lines

Phones = tuple[str, ...]
Format = Literal["sphinx", "kaldi", "kaldi-probabilities"]
VARIANT = re.compile(r"(?<=.)\(\d+\)$")


def headword(entry: str) -> str:
    """The word without its variant number: `read` for Sphinx's `read(2)`."""
    return VARIANT.sub("", entry) if entry.endswith(")") else entry


@dataclass
class Lexicon:
    """Per word, its pronunciations in order, each with a probability."""

    entries: dict[str, dict[Phones, float]] = field(default_factory=dict, repr=False)

    def add(self, word: str, phones: Phones, probability: float = 1.0) -> None:
        self.entries.setdefault(word, {}).setdefault(phones, probability)

    def phones(self) -> set[str]:
        return {p for variants in self.entries.values() for phones in variants for p in phones}

    def respelt(self, orthography: Orthography) -> "Lexicon":
        """A copy with the words in a model's case and spelling, which a decoder matches exactly."""
        result = Lexicon()
        for word, variants in self.entries.items():
            tag = word[0] in "<[!+"
            spelt = word if tag else orthography.respell(orthography.letters.write(word))
            if spelt not in result.entries:
                result.entries[spelt] = variants.copy()
                continue
            for phones, probability in variants.items():
                result.add(spelt, phones, probability)
        return result

    def take_probabilities(self, source: "Lexicon", language: str) -> None:
        """Copy the pronunciation probabilities from `source`; Sphinx's format cannot hold them."""
        given = {fold(word, language): variants for word, variants in source.entries.items()}
        for word, variants in self.entries.items():
            known = given.get(fold(word, language), {})
            variants.update({phones: known[phones] for phones in variants if phones in known})

    def lines(self, form: Format = "sphinx") -> Iterator[str]:
        for word in sorted(self.entries):
            for number, (phones, probability) in enumerate(self.entries[word].items(), 1):
                head = f"{word}({number})" if form == "sphinx" and number > 1 else word
                weight = f" {probability:.6g}" if form == "kaldi-probabilities" else ""
                yield f"{head}{weight} {' '.join(phones)}"


def write_lexicon(lexicon: Lexicon, path: PathLike, form: Format = "sphinx") -> None:
    write_lines(path, lexicon.lines(form))
