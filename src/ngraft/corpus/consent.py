"""Which of the user's words may leave the machine, and telling the user so."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ngraft.errors import NgraftError
from ngraft.settings.text import TextFormat
from ngraft.util.notes import note

CONSENT_NEEDED = "These words of your recordings may be sent to"
CONSENT_REMEDY = (
    " To allow it, give --yes or set search.consent. search.withhold keeps words back, and an "
    "offline engine sends none."
)
DISCLOSURE_REMEDY = "search.withhold keeps words back, and `--engine none` sends nothing."
ENGINE_REMEDY = (
    "Name `wikipedia`, which is sent your seed's keywords and rarer words, or `none`, which takes "
    "your own files alone. docs/search-engines.md has the others."
)
SHOWN_QUERIES = 12


@dataclass(frozen=True)
class Disclosure:
    online: bool
    by_terms: bool  # else n-grams are sent, and so any word
    withheld: list[str]


@dataclass(frozen=True)
class Privacy:
    """What a config keeps out of the queries."""

    withhold: list[str]
    glossary: str | None  # the file of `terms`, if an engine is online
    glossary_format: TextFormat


def require_consent(words: list[str], engines: list[str], consent: bool) -> None:
    if words and engines and not consent:
        raise NgraftError(
            f"{CONSENT_NEEDED} {', '.join(engines)}: {' '.join(words)}.{CONSENT_REMEDY}"
        )


def announce_queries(texts: Iterable[str], engines: Sequence[str]) -> None:
    """Show, before the first online query, the kind of words that will be sent."""
    shown = list(dict.fromkeys(texts))[:SHOWN_QUERIES]
    if engines and shown:
        note(
            f"Your seed's keywords and rarer words leave this machine, as queries to "
            f"{', '.join(engines)}: {', '.join(shown)} and the like. {DISCLOSURE_REMEDY}"
        )
