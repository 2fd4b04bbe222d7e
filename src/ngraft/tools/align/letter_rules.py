"""Saying another language's words in an acoustic model's phones, by rules from a file."""

import unicodedata
from collections.abc import Collection
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.speech.lexicon.lexicon import Phones
from ngraft.text.encoding.decoding import read_lines
from ngraft.text.normalize.orthography import fold
from ngraft.util.files import PathLike

FOLDER = Path(__file__).with_name("rules")


def shipped_rules() -> dict[str, Path]:
    """The files of letter rules that come with ngraft, by language."""
    return {path.stem: path for path in sorted(FOLDER.glob("*.txt"))}


class LetterRules:
    """Letter-to-phone rules from a file, in which a line is letters and then their phones.

    The longest match wins; ^ and $ are a word's ends.
    """

    def __init__(self, path: PathLike, language: str, phones: Collection[str] = ()) -> None:
        """Read the rules and check them against `phones`. With none, any symbols will do."""
        self._rules: dict[str, Phones] = {}
        for number, line in read_lines(path, language):
            if not (fields := line.partition("#")[0].split()):
                continue
            sounds = tuple(p if p in phones or not phones else p.upper() for p in fields[1:])
            if strange := [phone for phone in sounds if phones and phone not in phones]:
                raise NgraftError(
                    f"{path}, line {number}: the acoustic model has no phone {strange[0]!r}. "
                    f"Choose from: {' '.join(phones)}"
                )
            self._rules |= {fold(letters, language): sounds for letters in fields[0].split(",")}
        if not any(self._rules.values()):
            raise NgraftError(f"{path}: it has no rules. Write `letters PH O N ES` per line.")
        self._longest = max(map(len, self._rules))

    def fit(self, phones: Collection[str]) -> bool:
        """Whether the rules use only these phones."""
        return all(
            p in phones or p.upper() in phones for sounds in self._rules.values() for p in sounds
        )

    def _matches(self, rest: str) -> list[str]:
        """The letters of each matching rule that is not silent; none if a letter has no rule."""
        groups = []
        while rest:
            size = next((n for n in range(self._longest, 0, -1) if rest[:n] in self._rules), 0)
            letters = rest[:size] or unicodedata.normalize("NFD", rest[0])[0]
            if letters.isalnum() and letters not in self._rules:
                return []
            if self._rules.get(letters):
                groups.append(letters)
            rest = rest[size or 1 :]
        return groups

    def _parts(self, word: str) -> list[str]:
        # If the rules for its ends would silence the whole word, it is read without them.
        return self._matches(f"^{word}$") or self._matches(word)

    def say(self, word: str) -> list[Phones]:
        """The word's one pronunciation; none if it has an unknown letter.

        An accent without a rule is ignored.
        """
        phones = tuple(phone for part in self._parts(word) for phone in self._rules[part])
        return [phones] if phones else []

    def letter_groups(self, word: str) -> list[Phones]:
        """The word cut into the letters that sound together, such as `sz`."""
        return [tuple(part.strip("^$") for part in parts)] if (parts := self._parts(word)) else []
