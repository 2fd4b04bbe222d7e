"""Whisper's tokens: what they write, and the special ones."""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import regex

from ngraft.errors import NgraftError
from ngraft.speech.revision.draft import Unit
from ngraft.text.scripts import UNSPACED

ENGLISH_ONLY_END = 50256
LANGUAGE_TOKENS = {"jv": "jw"}
MAX_PROMPT_TOKENS = 223
SECONDS_PER_STAMP = 0.02
PRINTABLE = [*range(33, 127), *range(161, 173), *range(174, 256)]
# Byte-level BPE shows each other byte as a letter from U+0100 on.
UNPRINTABLE = [byte for byte in range(256) if byte not in PRINTABLE]
BYTE_OF = {chr(b): b for b in PRINTABLE} | {chr(256 + n): b for n, b in enumerate(UNPRINTABLE)}
UNSPACED_START = regex.compile(f"[{UNSPACED}]")
UNSPACED_END = regex.compile(rf"[{UNSPACED}][\p{{M}}\p{{P}}]*$")


def language_named(token: str) -> str:
    """Return the code of the language that a token such as `<|cs|>` names."""
    code = token.strip("<|>")
    return next((ours for ours, own in LANGUAGE_TOKENS.items() if own == code), code)


class Tokens:
    def __init__(self, tokenizer: Any, name: str) -> None:
        """Wrap a `tokenizers.Tokenizer`. `name` is the model's, for messages."""
        self._tokenizer = tokenizer
        self.name = name
        number = tokenizer.token_to_id
        if number("<|startoftranscript|>") is None:
            raise NgraftError(
                f"{name}: it has no tokenizer. Copy tokenizer.json and tokenizer_config.json into "
                "it, from the model that it was trained from."
            )
        self.end: int = number("<|endoftext|>")
        self.start: int = number("<|startoftranscript|>")
        self.earlier_text: int = number("<|startofprev|>")
        self.no_speech: int = number("<|nospeech|>") or number("<|nocaptions|>")
        self.no_stamps: int = number("<|notimestamps|>")
        self.first_stamp = self.no_stamps + 1
        self.is_multilingual = self.end != ENGLISH_ONLY_END
        self.languages = range(self.start + 1, number("<|translate|>"))
        self.piece = lru_cache(None)(self._piece)

    def _piece(self, token: int) -> bytes:
        """Return what a token writes, which may be a part of a character."""
        if token >= self.end:
            return b""
        return bytes(map(BYTE_OF.__getitem__, self._tokenizer.id_to_token(token)))

    def language_of(self, token: int) -> str:
        return language_named(self._tokenizer.id_to_token(token))

    def names(self, tokens: Iterable[int]) -> list[str]:
        return [self._tokenizer.id_to_token(token) or "" for token in tokens]

    def written_language(self, opening: Sequence[int]) -> str:
        """Return the language of the text that these opening tokens ask for."""
        translates = self.languages.stop in opening
        named = (self.language_of(token) for token in opening if token in self.languages)
        return "en" if translates else next(named, "en")

    def opening(self, language: str) -> list[int]:
        """Return the tokens that ask for a transcript in a language."""
        token = self._tokenizer.token_to_id(f"<|{LANGUAGE_TOKENS.get(language, language)}|>")
        if token not in self.languages or not (self.is_multilingual or language == "en"):
            raise NgraftError(f"{self.name} does not know the language {language}. Use another.")
        task = [token, self._tokenizer.token_to_id("<|transcribe|>")]
        return [self.start, *task] if self.is_multilingual else [self.start]

    def encode(self, text: str) -> list[int]:
        # The space keeps a user's text from being read as a special token.
        plain = text.replace("<|", "< |")
        return list(self._tokenizer.encode(plain, add_special_tokens=False).ids)

    def prompt(self, text: str) -> list[int]:
        tokens = self.encode(" " + " ".join(text.split()))
        if len(tokens) > MAX_PROMPT_TOKENS:
            raise NgraftError(
                f"The prompt has {len(tokens)} tokens, and Whisper takes {MAX_PROMPT_TOKENS}. "
                "Shorten it."
            )
        return tokens

    def text(self, tokens: Iterable[int]) -> str:
        return b"".join(map(self.piece, tokens)).decode(errors="ignore")

    def _characters(self, tokens: Sequence[int]) -> list[list[int]]:
        """Group tokens so that each group writes whole characters."""
        groups: list[list[int]] = []
        for token in tokens:
            first_byte = self.piece(token)[:1]
            if groups and first_byte and 0x80 <= first_byte[0] < 0xC0:
                groups[-1].append(token)
            else:
                groups.append([token])
        return groups

    def units(self, tokens: Sequence[int], section: int = 0) -> list[Unit]:
        """Split tokens into written words. Each time stamp among them starts the next section."""
        units: list[Unit] = []
        for group in self._characters(tokens):
            if group[0] >= self.end:
                section += 1
                continue
            text = self.text(group)
            last = units[-1] if units and units[-1].section == section else None
            after_unspaced = last and text[:1].isalnum() and UNSPACED_END.search(last.text)
            starts_word = text[:1].isspace() or UNSPACED_START.match(text) or after_unspaced
            if last and not (starts_word and last.text.strip()):
                units[-1] = Unit(last.text + text, (*last.tokens, *group), section)
            else:
                units.append(Unit(text, tuple(group), section))
        return units

    def with_units(self, tokens: Sequence[int], units: Sequence[Unit]) -> list[int]:
        """Return the tokens with their time stamps kept, and these units for their text."""
        stamps = [token for token in tokens if token >= self.end]
        written: list[int] = []
        for section in range(len(stamps) + 1):
            written += [t for unit in units if unit.section == section for t in unit.tokens]
            written += stamps[section : section + 1]
        return written
