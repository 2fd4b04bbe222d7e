"""Extending a lexicon to the words of a model."""

from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from ngraft.speech.lexicon.lexicon import Lexicon
from ngraft.speech.lexicon.pronounce import Pronouncer, check_phones
from ngraft.speech.lexicon.reader import read_lexicon
from ngraft.text.normalize.orthography import ModelWords


class NewWord(NamedTuple):
    word: str
    phones: str  # empty if it cannot be said
    source: str


def grow_lexicon(
    source: Path,
    own_source: Path | None,
    base: ModelWords,
    words: Sequence[str],
    acronyms: Collection[str],
    g2p: Path | None,
) -> tuple[Lexicon, list[NewWord]]:
    """The lexicon in the base's spelling, and the entries of words that it or the base lacked."""
    orthography = base.orthography()
    given = read_lexicon(source, base.language)
    user_lexicon = None
    lexicon = given.respelt(orthography)
    known = set(base.words)
    if own_source:
        user_lexicon = read_lexicon(own_source, base.language).respelt(orthography)
        check_phones(user_lexicon, given, str(own_source))
        lexicon.entries.update(user_lexicon.entries)
    new = [word for word in words if word not in known or word not in lexicon.entries]
    pronouncer = Pronouncer(given, base.language, user_lexicon, model=g2p)
    pronunciations = pronouncer.pronounce(new, acronyms, guess=bool(g2p))
    added = []
    for word in new:
        for pronunciation in pronunciations[word]:
            lexicon.add(word, pronunciation.phones)
            added.append(NewWord(word, " ".join(pronunciation.phones), pronunciation.source))
        if not pronunciations[word]:
            added.append(NewWord(word, "", "none"))
    return lexicon, added
