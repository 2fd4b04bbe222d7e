"""A glossary's terms as words of PocketSphinx's search."""

import logging
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from ngraft.speech.glossary.glossary import Glossary
from ngraft.speech.glossary.sounds import MAX_SPELT_LETTERS
from ngraft.speech.lexicon.pronounce import Pronouncer
from ngraft.util.notes import examples

log = logging.getLogger(__name__)
USUAL_WEIGHT = 3.0  # times the mean probability of the model's words
LONG_LIST = 1000  # a longer list shares what this one would get


@dataclass(frozen=True)
class SearchWord:
    name: str  # in the search, where no word has a space or a colon
    term: str
    phones: str
    weight: float


def search_words(glossary: Glossary, language: str, pronouncer: Pronouncer) -> Iterator[SearchWord]:
    """Yield a word for each way to say a term.

    A term that sounds like an everyday word is left to the model, unless its weight is raised.
    """
    sounds = glossary.sounds(language)
    variants = glossary.index(language).variants
    everyday = {each.entry for each in variants if each.is_everyday}
    wanted = {
        (each.entry, each.spelling): sounds.said_words(each.spelling)
        for each in variants
        if each.entry.is_raised or each.entry not in everyday
    }
    acronyms = {
        part.lower()
        for _, spelling in wanted
        for part in sounds.parts(spelling)
        if part.isupper() and len(part) <= MAX_SPELT_LETTERS
    }
    whole = pronouncer.pronounce([spelling for _, spelling in wanted], guess=False)
    known = pronouncer.pronounce([word for words in wanted.values() for word in words], acronyms)
    share = USUAL_WEIGHT * min(LONG_LIST / len(glossary.entries), 1)
    silent = Counter(entry.term for entry, _ in wanted)
    for number, ((entry, spelling), words) in enumerate(wanted.items()):
        parts = [whole[spelling]] if whole[spelling] else [known[word] for word in words]
        if not (parts and all(parts)):
            continue
        del silent[entry.term]
        ways = (" ".join(phone for part in parts for phone in part[n].phones) for n in (0, -1))
        for way, phones in enumerate(dict.fromkeys(ways)):
            yield SearchWord(f"term:{number}:{way}", entry.term, phones, share * entry.weight)
    if silent:
        log.warning(
            f"{len(silent):,} terms cannot be pronounced: {examples(silent)}. Give them a "
            "sounds_like in the lexicon's letters."
        )
