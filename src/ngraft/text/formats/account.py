"""A reader's account of a file's text, and the one check that nothing was lost in silence.

A reader lists the text that the file offers, found apart from its own reading, and what it leaves
out on purpose. Whatever is in neither its lines nor that list is unaccounted for.
"""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import chain

from ngraft.errors import NgraftError
from ngraft.text.scripts import UNSPACED
from ngraft.util.notes import examples

log = logging.getLogger(__name__)
WORD = re.compile(rf"[{UNSPACED}]|[^\W\d_{UNSPACED}]+")
MARKUP_SLACK = 3  # words of a line that may be markup's own
MIN_LOST_SHARE_OF_LINE = 0.6
MIN_REFUSED_WORDS = 20


class Unreadable(Exception):
    """A document without usable text; the message is the reason, in a few words."""


class UnclearLayout(NgraftError):
    """A file whose text cannot be told from the rest. A caller may know a better remedy."""

    def __init__(self, problem: str, remedy: str = "") -> None:
        super().__init__(f"{problem}. {remedy}" if remedy else problem)
        self.problem = problem


@dataclass(frozen=True)
class LeftOut:
    what: str  # in the plural
    texts: Sequence[str]
    may_be_speech: bool = False  # so the user is warned


@dataclass(frozen=True)
class Account:
    offered: Sequence[str]
    left_out: Sequence[LeftOut] = ()
    slack: int = 0
    guesses: Sequence[str] = ()  # about odd rows that were taken all the same
    beside: Sequence[str] = ()  # what the format has beside its text, such as ids and other columns

    @property
    def summary(self) -> str:
        """What was left out on purpose, with its counts, to follow the format's name."""
        parts = [
            f"{len(e.texts):,} {e.what}" for e in self.left_out if e.texts and not e.may_be_speech
        ]
        return f", without {', '.join(parts)}" if parts else ""


@dataclass(frozen=True)
class Extracted:
    """The paragraphs of a document."""

    kind: str
    lines: list[str]
    account: Account


def tidy_lines(texts: Iterable[str]) -> list[str]:
    return [line for text in texts if (line := " ".join(text.split()))]


def _words(text: str) -> list[str]:
    return WORD.findall(text.casefold())


def unaccounted(account: Account, taken: Sequence[str]) -> list[str]:
    """Return the offered texts whose words were neither taken nor left out on purpose."""
    if account.offered is taken:
        return []
    offered = Counter(account.offered)
    known = Counter(chain(taken, account.beside, *(each.texts for each in account.left_out)))
    spare = Counter(_words("\n".join((known - offered).elements())))
    lost = []
    # Long texts first, or stray words of markup would use up the words of real lines.
    for text in sorted((offered - known).elements(), key=len, reverse=True):
        words = Counter(_words(text))
        missing = sum(max(count - spare[word], 0) for word, count in words.items())
        if missing > account.slack and missing >= MIN_LOST_SHARE_OF_LINE * words.total():
            lost.append(text.strip())
        else:
            spare.subtract({word: min(count, spare[word]) for word, count in words.items()})
    return lost


def audit(name: str, account: Account, taken: Sequence[str]) -> None:
    """Warn of speech that may have been left out. Raise if that is most of the file."""
    for guess in account.guesses:
        log.warning(f"{name}: {guess}")
    for each in account.left_out:
        if each.may_be_speech and each.texts:
            shown = examples(Counter(each.texts))
            log.warning(f"{name}: left out {len(each.texts):,} {each.what}: {shown}.")
    if lost := unaccounted(account, taken):
        words = sum(len(_words(text)) for text in lost)
        problem = (
            f"{name}: {words:,} words in {len(lost):,} places could not be read, such as "
            f"{examples(Counter(lost))}. Mend those places, or name the format with --format or "
            "reading.format."
        )
        if words >= MIN_REFUSED_WORDS and words > sum(len(_words(line)) for line in taken):
            raise NgraftError(problem)
        log.warning(problem)
