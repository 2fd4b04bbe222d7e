"""One term of a list, and the limits of a list."""

import logging
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

import regex

from ngraft.errors import NgraftError
from ngraft.text.formats.hotwords import NUMBER
from ngraft.util.notes import examples

log = logging.getLogger(__name__)
MAX_TERMS = 20_000
MAX_TERM_CHARACTERS = 100
MAX_SOUNDS = 20
MAX_WEIGHT = 1000
BETWEEN_SOUNDS = re.compile(r"[;|,，、]")
# Terminal codes, controls other than white space, and invisible marks other than the joiners.
CONTROL = regex.compile(r"(?V1)\x1b\[[\d;]*[A-Za-z]|[[\p{Cc}\p{Cf}\p{Cs}]--[\s\u200c\u200d]]")


@dataclass(frozen=True)
class Entry:
    term: str  # as it is to be written
    sounds_like: tuple[str, ...] = ()  # in ordinary spelling
    weight: float = 1.0

    @property
    def is_raised(self) -> bool:
        return self.weight > 1

    def with_earlier(self, earlier: "Entry | None") -> "Entry":
        """Keep the sounds of an earlier entry for the term, and its weight if this has none."""
        if not earlier:
            return self
        sounds = tuple(dict.fromkeys((*earlier.sounds_like, *self.sounds_like)))
        return Entry(self.term, sounds, earlier.weight if self.weight == 1 else self.weight)


def _tidy(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", CONTROL.sub("", text)).split())


def weight_of(cell: str, term: str, name: str) -> float:
    weight = float(cell.replace(",", ".")) if re.fullmatch(NUMBER, cell) else math.nan
    if cell and not 0 <= weight <= MAX_WEIGHT:
        raise NgraftError(
            f"{name}: {term[:40]!r} has the weight {cell[:20]!r}. Give a number from 0 to "
            f"{MAX_WEIGHT:,}; 1 is the usual weight."
        )
    return weight if cell else 1.0


def _refuse_excess(entry: Entry, name: str) -> None:
    if len(longest := max([entry.term, *entry.sounds_like], key=len)) > MAX_TERM_CHARACTERS:
        raise NgraftError(
            f"{name}: {longest[:40]!r}… has over {MAX_TERM_CHARACTERS} characters. Give a term "
            "a line; running text belongs in the seed."
        )
    if len(entry.sounds_like) > MAX_SOUNDS:
        raise NgraftError(f"{name}: {entry.term!r} has over {MAX_SOUNDS} sounds. Keep the usual.")


def merged(entries: Iterable[Entry], name: str) -> list[Entry]:
    """Check the entries, and make one of those that have the same term."""
    by_term: dict[str, Entry] = {}
    unusable = Counter[str]()
    for entry in entries:
        term = _tidy(entry.term)
        if not any(map(str.isalnum, term)) or not entry.weight:
            unusable.update(filter(None, [term or " ".join(entry.sounds_like)]))
            continue
        earlier = by_term.get(term, replace(entry, sounds_like=()))
        sounds = filter(None, map(_tidy, (*earlier.sounds_like, *entry.sounds_like)))
        by_term[term] = Entry(term, tuple(dict.fromkeys(sounds)), max(earlier.weight, entry.weight))
        _refuse_excess(by_term[term], name)
        if len(by_term) > MAX_TERMS:
            raise NgraftError(f"{name}: it has over {MAX_TERMS:,} terms. Keep those that are said.")
    if unusable:
        log.warning(
            f"{name}: left out {unusable.total():,} entries with no term, no letter or the weight "
            f"0: {examples(unusable)}."
        )
    return list(by_term.values())
