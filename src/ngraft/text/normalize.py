"""From written text to the words that a speaker would say."""

import re
import unicodedata
from collections.abc import Iterator, Mapping
from itertools import groupby

import regex

from ngraft.text.casing import lower
from ngraft.text.conventions import ZWJ, ZWNJ, ZWNJ_LANGUAGES, Conventions, fold
from ngraft.text.number_words import Unspeakable
from ngraft.text.numbers import speak_numbers
from ngraft.text.scripts import UNSPACED, UNSPACED_CHARACTER
from ngraft.text.sentences import is_code, is_figures, split_sentences

MAX_WORD_LETTERS = 60
LETTER = rf"[[\p{{L}}\p{{Nd}}]--[{UNSPACED}]]"
WORD = rf"{LETTER}[{LETTER}\p{{M}}]*"
TOKEN = regex.compile(rf"(?V1)[{UNSPACED}]\p{{M}}*|{WORD}(?:['{ZWNJ}-]{WORD})*")
ASCII_TOKEN = re.compile(r"[a-z0-9]+(?:['-][a-z0-9]+)*")
DIGIT = re.compile(r"\d")
INVISIBLE = f"\xad\u2060\ufeff\u200e\u200f\u0640{ZWJ}"
# Footnote marks and trade marks would turn into digits and letters under NFKC.
NOT_SPOKEN = "¹²³⁰⁴⁵⁶⁷⁸⁹™℠\u200b"
APOSTROPHES, HYPHENS = "’ʼ´", "‐‑"
FULL_WIDTH_AND_LIGATURES = re.compile(
    "[\uff01-\uff5e\uff66-\uffe6\ufb00-\ufb06\ufb50-\ufdef\ufe70-\ufefc]+"
)
MARKUP = re.compile(r"</?(?:s|unk|hes|sil)/?>|\[\d{1,3}\]", re.IGNORECASE)
AND = {
    "en": "and",
    "cs": "a",
    "de": "und",
    "es": "y",
    "fr": "et",
    "hi": "और",
    "pl": "i",
    "zh": "和",
}


class Normaliser:
    """Spoken words in a model's conventions: by default lower case, with hyphens split."""

    def __init__(
        self,
        language: str,
        conventions: Conventions | None = None,
        replacements: Mapping[str, str] | None = None,
    ) -> None:
        self.language = language
        self.conventions = conventions or Conventions(language)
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

    def clean(self, text: str) -> str:
        """One form for characters that look alike."""
        if text.isascii():
            return text
        text = self._substituted.sub(lambda match: self._substitutes[match[0]], text)
        text = FULL_WIDTH_AND_LIGATURES.sub(lambda m: unicodedata.normalize("NFKC", m[0]), text)
        return unicodedata.normalize("NFC", text)

    def _prepare(self, text: str) -> str:
        text = self.clean(text)
        if self.terms:
            text = self.terms.sub(lambda m: self._replacements.get(m[0].casefold(), m[0]), text)
        if "<" in text or "[" in text:
            text = MARKUP.sub(" ", text)
        if "&" in text and self.language in AND:
            text = text.replace(" & ", f" {AND[self.language]} ")
        return text

    def _tokens(self, text: str) -> list[str]:
        conventions, text = self.conventions, lower(text, self.language)
        tokens: list[str] = (ASCII_TOKEN if text.isascii() else TOKEN).findall(text)
        if "-" in text:
            whole = conventions.compounds
            tokens = [p for t in tokens for p in ((t,) if t in whole else t.split("-"))]
        if conventions.longest_unspaced > 1:
            runs = groupby(tokens, lambda token: bool(UNSPACED_CHARACTER.match(token)))
            tokens = [
                word
                for unspaced, run in runs
                for word in (conventions.segment(list(run)) if unspaced else run)
            ]
        return list(map(conventions.spell, tokens)) if conventions.respells else tokens

    def words(self, text: str) -> list[str]:
        """All the words of a text that is known to be speech; nothing is dropped."""
        text = self._prepare(text)
        if DIGIT.search(text):
            text = self.clean(speak_numbers(text, self.language, keep_unspeakable=True))
        return self._tokens(text)

    def transcript(self, line: str) -> list[str]:
        """Like `words` for a line that is already split into words, whose splits are kept."""
        spellings, words = self.conventions.spellings, []
        if self.terms or DIGIT.search(line):
            return self.words(line)
        for token in line.split():
            if (folded := fold(token, self.language)) in spellings:
                words.append(spellings[folded])
            else:
                words += self.words(token)
        return words

    def sentences(self, paragraph: str) -> Iterator[str]:
        """The paragraph's sentences, less those that nobody would say."""
        for sentence in split_sentences(self._prepare(paragraph), self.language):
            if is_code(sentence) or "\ufffd" in sentence:
                continue
            if DIGIT.search(sentence):
                if is_figures(sentence):
                    continue
                try:
                    sentence = self.clean(speak_numbers(sentence, self.language))
                except Unspeakable:
                    continue
            tokens = self._tokens(sentence)
            if tokens and max(map(len, tokens)) <= MAX_WORD_LETTERS:
                yield " ".join(tokens)
