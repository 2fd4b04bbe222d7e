"""How written words sound, as strings whose edit distance tells how alike they are."""

import re
import unicodedata
from functools import cached_property, lru_cache
from itertools import takewhile

import regex

from ngraft.speech.glossary.alphabets import pinyin, pinyin_in_context, rough_phones
from ngraft.speech.glossary.english import PHONE_CODES, dictionary, guessed_phones, spelt_phones
from ngraft.text.everyday import EVERYDAY_WORD, EverydayWords
from ngraft.text.inflection import inflection_of
from ngraft.text.languages import CHINESE
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.util.files import PathLike, open_input
from ngraft.util.paths import lexicon_path

MAX_SPELT_LETTERS = 5
MAX_UNSAID_LETTERS = 3  # a longer word in capitals is mostly said as a word
REMEMBERED = 1 << 14
NOT_HEARD = regex.compile(r"[^\p{L}\p{N}\p{Mc}+#&]|[\u0300-\u036f]")
BETWEEN_PARTS = regex.compile(
    r"(?<=\p{Ll})(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})|(?<=\p{L})(?=[\d&])"
    r"|(?<=[\d&])(?=\p{L})(?!(?:st|nd|rd|th)\b)|(?<=\w)[-/_](?=\w)"
)
INNER_DOT = regex.compile(r"(?<=\p{L}{2})\.(?=\p{L}{2})")
DOUBLED = re.compile(r"(.)\1+")
# A phone is written as its kind and itself, so that a near one costs half of an edit.
KINDS = ["ieaAo@OuI", "pb", "tdD", "kg", "fvT", "sz", "SCJ", "mnN", "lr", "wyh"]
WITH_KIND = {ord(phone): f"{kind}{phone}" for kind, alike in enumerate(KINDS) for phone in alike}


def heard_letters(text: str) -> str:
    """Return the text without what cannot be heard: case, accents, spaces and punctuation."""
    said_dot = "." if text.startswith(".") else ""
    return said_dot + NOT_HEARD.sub("", unicodedata.normalize("NFD", text.casefold()))


def _comparable(phones: str) -> str:
    return DOUBLED.sub(r"\1", phones).translate(WITH_KIND)


@lru_cache(4)
def _entries(lexicon: str, _version: object) -> dict[str, str]:
    """Return each word's first line. The lexicon's reader is ten times slower, for its checks."""
    with open_input(lexicon_path(lexicon)) as stream:
        lines = stream.read().decode(errors="replace").replace("\t", " ").splitlines()
    parts = (line.partition(" ") for line in reversed(lines))
    return {word.lower(): phones for word, _, phones in parts}


class Sounds:
    """For English, a model folder's lexicon comes before the built-in dictionary."""

    def __init__(self, normalizer: Normalizer, lexicon: PathLike | None) -> None:
        self.normalizer = normalizer
        self.language = normalizer.language
        self._is_english = self.language == "en"
        self.is_chinese = self.language in CHINESE
        self._lexicon = {}
        if lexicon and self._is_english:
            self._lexicon = _entries(str(lexicon), lexicon_path(lexicon).stat().st_mtime)
        self.everyday = EverydayWords(self.language)
        self.inflection = inflection_of(self.language)
        self._parts = lru_cache(REMEMBERED)(self._parts_of)
        self.of = lru_cache(REMEMBERED)(self._ways_of)
        self.letters = lru_cache(REMEMBERED)(self._letters_of)

    @cached_property
    def of_everyday_words(self) -> dict[str, str]:
        """The commonest everyday word that has each sound."""
        table = self.everyday.table
        words = [w for w in takewhile(lambda w: table[w] >= EVERYDAY_WORD, table) if w.isalpha()]
        if self._is_english:
            words = list(filter(dictionary().__contains__, words))
            phones = "\n".join(map(dictionary().__getitem__, words))
        else:
            phones = self._of_word("\n".join(words))
        return dict(zip(_comparable(phones).split("\n")[::-1], words[::-1], strict=False))

    def _letters_of(self, text: str) -> str:
        return heard_letters(pinyin(text, tones=True) if self.is_chinese else text)

    def _listed(self, word: str) -> str | None:
        phones = [phone.rstrip("012").upper() for phone in self._lexicon.get(word, "").split()]
        if phones and all(phone in PHONE_CODES for phone in phones):
            return "".join(map(PHONE_CODES.__getitem__, phones))
        return dictionary().get(word) if self._is_english else None

    def _of_word(self, word: str) -> str:
        if self._is_english:
            return self._listed(word) or guessed_phones(heard_letters(word))
        return rough_phones(pinyin(word) if self.is_chinese else word, self.language)

    def _parts_of(self, written: str) -> list[tuple[str, str]]:
        """Return the usual and the other phones of each part of a written word, such as NetOps."""
        if not written.isupper() and (whole := self._listed(written.lower())):
            return [(whole, whole)]
        parts = []
        for part in self.parts(written):
            is_plain = part.isascii() and part.isalpha()
            words = self._said(part)
            said = [self._of_word(word) for word in words]
            usual = other = "".join(said)
            if self.is_chinese and len(part) > 1:
                other = self._of_word(pinyin_in_context("".join(words)))
            if self._is_english and is_plain and part.isupper() and len(part) <= MAX_SPELT_LETTERS:
                other = spelt_phones(words[0])
                if len(part) <= MAX_UNSAID_LETTERS:
                    usual, other = other, usual
            parts.append((usual, other))
        return parts

    def _said(self, part: str) -> list[str]:
        if part.isascii() and part.isalpha():
            return [part.lower()]
        return [word.lower() for word in self.normalizer.words(part)]

    def said_words(self, text: str) -> list[str]:
        return [word for part in self.parts(text) for word in self._said(part)]

    def parts(self, text: str) -> list[str]:
        """Split a text at its spaces, and before the capitals and numbers inside its words."""
        return BETWEEN_PARTS.sub(" ", self.normalizer.prepare(text)).split()

    def _ways_of(self, text: str) -> list[str]:
        """Return the ways that a text sounds, the usual one first."""
        if INNER_DOT.search(text):  # said in "ASP.NET", but not in "Node.js"
            return [*self.of(INNER_DOT.sub(" ", text)), *self.of(INNER_DOT.sub(" .", text))]
        parts = [part for word in text.split() for part in self._parts(word)]
        ways = dict.fromkeys(map("".join, zip(*parts, strict=True))) or [""]
        return list(map(_comparable, ways))
