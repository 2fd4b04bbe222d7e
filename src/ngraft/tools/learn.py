"""Learning terms from the corrections that people make to transcripts."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from functools import cache
from typing import NamedTuple

from ngraft.speech.glossary.parts import Part, alike_parts
from ngraft.speech.glossary.runs import word_spans
from ngraft.speech.glossary.sounds import Sounds, heard_letters
from ngraft.speech.output.reading import StoredTranscript
from ngraft.text.everyday import EVERYDAY_WORD
from ngraft.text.glossary_file import GlossaryFile
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.scripts import UNSPACED_CHARACTER, join_unspaced
from ngraft.text.term_lists.entry import MAX_SOUNDS

MAX_WORDS = 6  # a longer change is a rewording
MIN_LETTERS = 3
LOWERED_WEIGHT = 0.5


class Correction(NamedTuple):
    heard: list[str]
    wanted: list[str]
    opens_sentence: bool


@cache
def _sounds(language: str) -> Sounds:
    return Sounds(Normalizer(language), None)


def _words(text: str, language: str) -> tuple[list[str], list[bool]]:
    """Return the words without a possessive's s, and whether each opens a sentence."""
    spans = [(a, b) for a, b in word_spans(text, language) if text[a - 1 : b] not in ("'s", "’s")]
    before = (text[max(first - 4, 0) : first].rstrip(" \"“'‘(") for first, _ in spans)
    return [text[a:b] for a, b in spans], [each[-1:] in ("", ".", "?", "!") for each in before]


def corrections(heard: str, corrected: str, language: str) -> Iterator[Correction]:
    (old, _), (new, opens) = _words(heard, language), _words(corrected, language)
    ours, theirs = ([word[0].lower() + word[1:] for word in words] for words in (old, new))
    matcher = SequenceMatcher(None, ours, theirs, autojunk=len(old) > 5000)
    for kind, start, stop, first, last in matcher.get_opcodes():
        if kind == "replace" and max(stop - start, last - first) <= MAX_WORDS:
            if last - first == 1 and UNSPACED_CHARACTER.match(new[first]) and start and first:
                start, first = start - 1, first - 1  # one character is no name
            yield Correction(old[start:stop], new[first:last], opens[first])


def _is_name(part: Part, sounds: Sounds) -> bool:
    """Whether new words are a rare one that was misheard, unlike a matter of style or grammar."""
    words = part.listed.split()
    is_coined = any(map(str.isupper, part.listed[1:])) and not part.listed.isupper()
    if heard_letters(part.heard) == heard_letters(part.listed) and not is_coined:
        return False
    if len(words) == 1 and sounds.inflection.may_be_form(part.heard, part.listed):
        return is_coined and part.heard.lower() == part.listed.lower()
    is_rare = min(map(sounds.everyday.zipf, words)) < EVERYDAY_WORD
    letters = sum(map(str.isalpha, sounds.letters(part.listed)))
    return is_rare and (letters >= MIN_LETTERS or part.listed[0].isupper())


def _names(correction: Correction, sounds: Sounds) -> Iterator[tuple[str, str]]:
    """Yield each corrected name, with what was heard."""
    heard, wanted = (join_unspaced(" ".join(words)) for words in correction[:2])
    parts = alike_parts(heard, wanted, sounds)
    is_whole = sounds.is_chinese or all(word.istitle() for word in correction.wanted)
    if parts and is_whole and not (correction.opens_sentence and parts[1:]):
        parts = [Part(heard, wanted, wanted, "")]
    for part in (each for each in parts if _is_name(each, sounds)):
        is_plain = part.listed.istitle() and part.heard.islower() and correction.opens_sentence
        yield part.listed.lower() if is_plain else part.listed, part.heard


def learn(transcripts: Sequence[StoredTranscript], glossary: GlossaryFile) -> list[str]:
    """Add the corrected names to the glossary, and return a line for each change."""
    found = [
        (correction, _sounds(language))
        for each in transcripts
        if each.edited and (language := each.receipt.heard.language)
        for correction in corrections(each.heard, each.corrected, language)
    ]
    changes = []
    for term, heard in (name for each, sounds in found for name in _names(each, sounds)):
        listed = glossary.entries.get(term.casefold())
        known = [sound.lower() for sound in (term, *(listed.sounds_like if listed else ()))]
        is_new = heard.lower() not in known and len(known) <= MAX_SOUNDS
        is_term = heard.casefold() in glossary.entries  # then only the audio can tell them apart
        sounds = [heard.lower()] if is_new and not is_term else []
        if not glossary.has(term) or (listed and sounds):
            glossary.add(term, sounds)
            changes.append(f"{term}: heard as {heard}")
    for correction, _ in found:
        heard, wanted = (f" {' '.join(words)} ".casefold() for words in correction[:2])
        for key, entry in glossary.entries.items():
            spaced = f" {' '.join(key) if UNSPACED_CHARACTER.match(key) else key} "
            is_wrong = spaced in heard and key not in wanted and entry.weight > LOWERED_WEIGHT
            if is_wrong and glossary.set_weight(entry.term, LOWERED_WEIGHT):
                changes.append(f"{entry.term}: corrected away, so its weight is {LOWERED_WEIGHT}")
    if changes:
        glossary.save()
    return list(dict.fromkeys(changes))
