"""From written text to the words that a speaker would say."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import groupby
from typing import Any

import regex

from ngraft.settings.text import Wording
from ngraft.text.casing import lower
from ngraft.text.encoding.composing import composed
from ngraft.text.normalize.orthography import ZWJ, ZWNJ, ZWNJ_LANGUAGES, Orthography, fold
from ngraft.text.normalize.sentences import is_code, is_figures, split_sentences
from ngraft.text.scripts import UNSPACED, UNSPACED_CHARACTER
from ngraft.text.verbalize.forms import Reading
from ngraft.text.verbalize.verbalizer import verbalizer

MAX_WORD_LETTERS = 60
MAX_REMEMBERED = 1000
LETTER = rf"[[\p{{L}}\p{{Nd}}]--[{UNSPACED}ºª]]"
WORD = rf"{LETTER}[{LETTER}\p{{M}}]*"
TOKEN = regex.compile(rf"(?V1)[{UNSPACED}]\p{{M}}*|{WORD}(?:['{ZWNJ}-]{WORD})*")
STRAY_JOINER = re.compile(r"['-](?!(?<=[a-zA-Z0-9].)[a-zA-Z0-9])")
SYMBOL = regex.compile(r"[\p{S}\p{No}\p{Nl}%§#@&ºª]+")
DEGREE = re.compile(r"º(?= ?[CF]\b)")
# The same as TOKEN, and much quicker, for text with only these letters.
EUROPEAN = "0-9A-Za-zµÀ-ÖØ-öø-ɏΆΈ-ώЀ-ҁ"
EUROPEAN_TOKEN = re.compile(f"[{EUROPEAN}]+(?:['-][{EUROPEAN}]+)*")
BEYOND_EUROPE = re.compile(f"[^\0-ɏ{EUROPEAN}]")
TYPOGRAPHY = re.compile("[“”‘„«»–—…•¶]")
ONLY_WORDS = bytes(code if chr(code).isalnum() or code in b"'-" else 32 for code in range(256))
INVISIBLE = f"\xad\u2060\ufeff\u200e\u200f\u0640{ZWJ}"
# Footnote marks and trade marks would turn into digits and letters under NFKC.
NOT_SPOKEN = "¹⁰⁴⁵⁶⁷⁸⁹™℠\u200b"
APOSTROPHES = "’ʼ´"
HYPHENS = "‐‑"
FULL_WIDTH_AND_LIGATURES = re.compile(
    "[\uff01-\uff5e\uff66-\uffe6\ufb00-\ufb06\ufb50-\ufdef\ufe70-\ufefc]+"
)
MARKUP = re.compile(r"</?(?:s|unk|hes|sil)/?>|\[\d{1,3}\]", re.IGNORECASE)


def split_words(text: str) -> list[str]:
    """Runs of letters and digits, with the apostrophes and hyphens inside them."""
    if not text.isascii():
        text = TYPOGRAPHY.sub(" ", text)
        if not text.isascii():
            return list((TOKEN if BEYOND_EUROPE.search(text) else EUROPEAN_TOKEN).findall(text))
    if "'" in text or "-" in text:
        text = STRAY_JOINER.sub(" ", text)
    return text.encode().translate(ONLY_WORDS).decode().split()  # three times as fast as a pattern


class Normalizer:
    """Turns text into spoken words, in a model's orthography.

    By default that is lower case, with hyphenated words split.
    """

    def __init__(
        self,
        language: str,
        orthography: Orthography | None = None,
        replacements: Mapping[str, str] | None = None,
        additions: Mapping[str, Any] | None = None,
    ) -> None:
        """Set up for a language. `additions` extend its words for verbalising written forms."""
        self.language = language
        self.additions = additions
        self.verbalizer = verbalizer(language, additions)
        self.orthography = orthography = orthography or Orthography(language)
        self._plain = not (
            orthography.respells
            or orthography.elisions
            or orthography.letters.marked
            or orthography.other_cases
        )
        self._remembered = lru_cache(1 << 16)(lambda text: tuple(self._sentences(text)))
        invisible = INVISIBLE + ("" if language in ZWNJ_LANGUAGES else ZWNJ)
        self._substitutes = {
            **dict.fromkeys(invisible, ""),
            **dict.fromkeys(NOT_SPOKEN + "\xa0\u202f\u2009", " "),
            **dict.fromkeys(APOSTROPHES, "'"),
            **dict.fromkeys(HYPHENS, "-"),
        }
        self._substituted = re.compile(f"[{''.join(self._substitutes)}]")
        self._replacements = {
            self.clean(term).casefold(): words for term, words in (replacements or {}).items()
        }
        terms = sorted(map(self.clean, replacements or {}), key=len, reverse=True)
        edge = rf"[{LETTER}\p{{M}}]"
        choices = "|".join(
            (f"(?<!{edge})" if regex.match(f"(?V1){edge}", term) else "")
            + regex.escape(term)
            + (f"(?!{edge})" if regex.match(f"(?V1){edge}", term[-1:]) else "")
            for term in terms
        )
        self.terms = regex.compile(f"(?V1i){choices}") if terms else None

    @classmethod
    def of(cls, wording: Wording, orthography: Orthography | None = None) -> "Normalizer":
        return cls(wording.language, orthography, wording.replace, wording.words)

    def clean(self, text: str) -> str:
        """The text with look-alike characters made one, and invisible ones removed."""
        if text.isascii():
            return text
        text = self._substituted.sub(lambda match: self._substitutes[match[0]], text)
        text = FULL_WIDTH_AND_LIGATURES.sub(lambda m: unicodedata.normalize("NFKC", m[0]), text)
        return composed(DEGREE.sub("°", text) if "º" in text else text)

    def prepare(self, text: str) -> str:
        """The cleaned text, with the user's terms replaced and without markup."""
        text = self.clean(text)
        if self.terms:
            text = self.terms.sub(lambda m: self._replacements.get(m[0].casefold(), m[0]), text)
        return MARKUP.sub(" ", text) if "<" in text or "[" in text else text

    def tokens(self, text: str) -> list[str]:
        """The words of a text that has no written forms left, as the model spells them."""
        orthography = self.orthography
        if self._plain and text.isascii() and "-" not in text:
            return split_words(lower(text, self.language))
        cased = orthography.case == "mixed" or bool(orthography.other_cases)
        text = orthography.letters.write(text)
        text = text if cased and not text.isupper() else lower(text, self.language)
        tokens = split_words(text)
        if "-" in text:
            whole = orthography.compounds
            kept = (
                t if "-" not in t or t.lower() in whole else t.replace("-", " ") for t in tokens
            )
            tokens = " ".join(kept).split()
        if orthography.elisions and "'" in text:
            tokens = [part for token in tokens for part in orthography.elisions.split(token)]
        if marked := orthography.letters.marked:
            tokens = [marked.get(token.lower(), token) for token in tokens]
        if orthography.longest_unspaced > 1:
            runs = groupby(tokens, lambda token: bool(UNSPACED_CHARACTER.match(token)))
            tokens = [
                word
                for unspaced, run in runs
                for word in (orthography.segment(list(run)) if unspaced else run)
            ]
        if cased:
            return [orthography.respell(token, not place) for place, token in enumerate(tokens)]
        return list(map(orthography.spell, tokens)) if orthography.respells else tokens

    def readings(self, text: str) -> list[Reading]:
        """The written forms of a prepared text, each with its verbalisations."""
        return self.verbalizer.readings(text, self.orthography.spellings)

    def said(self, text: str, readings: list[Reading]) -> str:
        """The text with each of the readings replaced by its usual verbalisation."""
        return self.clean(self.verbalizer.spoken(text, readings)) if readings else text

    def words(self, text: str) -> list[str]:
        """All the words of a text that is known to be speech; a number without words stays."""
        text = self.prepare(text)
        return self.tokens(self.said(text, self.readings(text)))

    def sentence(self, text: str, unspoken: Counter[str]) -> list[str]:
        """The words of one of the user's sentences. What cannot be said goes to `unspoken`."""
        readings = self.readings(text)
        unspoken.update(text[start:stop] for start, stop, ways in readings if not ways)
        text = self.said(text, [r if r.ways else r._replace(ways=[""]) for r in readings])
        unspoken.update(SYMBOL.findall(text))
        tokens = self.tokens(text)
        unspoken.update(token for token in tokens if len(token) > MAX_WORD_LETTERS)
        return [token for token in tokens if len(token) <= MAX_WORD_LETTERS]

    def _is_unspaced_word(self, token: str) -> bool:
        """Whether the token is in an unspaced script, and no longer than the model's such words."""
        short = len(token) <= self.orthography.longest_unspaced
        return short and all(map(UNSPACED_CHARACTER.match, token))

    def transcript(self, line: str, unspoken: Counter[str]) -> list[str]:
        """The words of a line that is already split into words, as `sentence` gives them.

        The line's own splits are kept.
        """
        orthography = self.orthography
        words = []
        if self.terms or self.readings(self.clean(line)):
            return self.sentence(self.prepare(line), unspoken)
        tokens = (lower(line, self.language) if line.isupper() else line).split()
        for place, token in enumerate(tokens):
            if fold(token, self.language) in orthography.spellings:
                words.append(orthography.respell(token, not place))
            elif " " in line and self._is_unspaced_word(token):
                words.append(orthography.letters.write(token))
            else:
                words += self.sentence(self.prepare(token), unspoken)
        return words

    def own_sentences(self, paragraph: str, unspoken: Counter[str]) -> Iterator[str]:
        """Normalise a paragraph that the user gave. Unlike `sentences`, it filters nothing out."""
        if "<" in paragraph or "[" in paragraph:
            unspoken.update(MARKUP.findall(paragraph))
        for sentence in split_sentences(self.prepare(paragraph), self.verbalizer):
            if tokens := self.sentence(sentence, unspoken):
                yield " ".join(tokens)

    def sentences(self, paragraph: str) -> Iterable[str]:
        """The sentences of a web page's paragraph, less those that nobody would say."""
        short = len(paragraph) <= MAX_REMEMBERED  # sites repeat their headings and notices
        return self._remembered(paragraph) if short else self._sentences(paragraph)

    def _sentences(self, paragraph: str) -> Iterator[str]:
        for sentence in split_sentences(self.prepare(paragraph), self.verbalizer):
            if is_code(sentence) or "\ufffd" in sentence:
                continue
            if readings := self.readings(sentence):
                if is_figures(sentence) or not all(reading.ways for reading in readings):
                    continue
                sentence = self.said(sentence, readings)
            tokens = self.tokens(sentence)
            line = " ".join(tokens)
            # A word is no longer than the line less a letter and a space for each other word.
            room = len(line) - 2 * len(tokens) + 2
            if tokens and (room <= MAX_WORD_LETTERS or max(map(len, tokens)) <= MAX_WORD_LETTERS):
                yield line
