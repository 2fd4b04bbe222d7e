"""A seed's recordings, and what a system heard in them."""

import logging
from collections.abc import Iterable, Iterator
from pathlib import Path

from ngraft.errors import NgraftError
from ngraft.speech.audio.seeds import recordings_in
from ngraft.speech.audio.sets import Utterance, utterances_in
from ngraft.speech.decoding.evaluation import Decoded, UtteranceResult
from ngraft.speech.decoding.words import Word
from ngraft.util.files import read_record

log = logging.getLogger(__name__)
SENTENCE_PAUSE_SECONDS = 0.5


def seed_utterances(
    sources: Iterable[Path], language: str, allow_commands: bool
) -> list[Utterance]:
    files = [file for source in sources for file in recordings_in(source)]
    return utterances_in(files, language, allow_commands)


def read_transcripts(shards: Iterable[Path]) -> list[UtteranceResult]:
    """Return the transcripts, sorted by id. Unreadable recordings are reported and left out."""
    everything = [u for path in shards for u in read_record(path, Decoded).utterances]
    errors = sorted(heard.error for heard in everything if heard.error)
    if not any(heard.words for heard in everything):
        cause = errors[0] if errors else "Check that they hold speech, and `language`."
        raise NgraftError(f"No word was heard in the seed's recordings. {cause}")
    if errors:
        log.warning(f"{len(errors)} recordings of the seed are left out. {' '.join(errors[:3])}")
    return sorted((heard for heard in everything if not heard.error), key=lambda heard: heard.id)


def stretches(words: list[Word]) -> Iterator[str]:
    """Yield the text between long pauses."""
    start = 0
    for stop, word in enumerate(words, 1):
        if stop == len(words) or abs(words[stop].start - word.end) > SENTENCE_PAUSE_SECONDS:
            yield " ".join(each.text for each in words[start:stop])
            start = stop
