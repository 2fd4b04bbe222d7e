"""Looking for keywords in transcribed sets, and scoring the hits against the transcripts."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ngraft.settings.text import ReadingSettings
from ngraft.speech.audio.clips import duration
from ngraft.speech.audio.decoding import BadAudio
from ngraft.speech.audio.sets import Utterance
from ngraft.speech.decoding.words import Word
from ngraft.speech.hmm.alignment_model import AlignmentModel
from ngraft.speech.metrics.pairing import Timed, read_ctm
from ngraft.text.formats.transcripts import without_tags
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.tools.find.finder import Finder
from ngraft.tools.find.queries import keyword_ids, parse_queries
from ngraft.tools.find.scoring import CURVE, Occurrence, occurrences, score_keywords
from ngraft.util.progress import progress

log = logging.getLogger(__name__)
Sets = Mapping[str, Sequence[Utterance]]


@dataclass(frozen=True)
class Searched:
    """The hits in one utterance of a set."""

    set: str
    id: str
    seconds: float
    hits: list[Occurrence]


def spoken_keywords(path: Path, normalizer: Normalizer, reading: ReadingSettings) -> list[str]:
    listed = keyword_ids(path, normalizer.language, chosen=reading.of(path))
    return list(dict.fromkeys(" ".join(normalizer.words(keyword)) for keyword in listed))


def search_all(model: AlignmentModel, keywords: list[str], sets: Sets) -> list[Searched]:
    finder = Finder(model, parse_queries(keywords, Normalizer(model.language)))
    searched = []
    everything = [(name, u) for name, utterances in sets.items() for u in utterances]
    for name, utterance in progress(everything, "utterances", len(everything)):
        try:
            hits = finder.search(utterance.clip, CURVE[0])
        except BadAudio:
            continue  # the WER stage reports it
        claimed = [
            Occurrence(hit.query, utterance.id, hit.start, hit.end, hit.score) for hit in hits
        ]
        searched.append(Searched(name, utterance.id, duration(utterance.clip), claimed))
    return searched


def _reference(
    utterance: Utterance, seconds: float, timed: list[Word] | None, normalizer: Normalizer
) -> list[Word]:
    start = utterance.clip.start
    end = utterance.clip.start + seconds
    if timed is None:
        words = [Word(without_tags(utterance.text, True), start, end, 1)]
    else:
        words = [word for word in timed if start <= (word.start + word.end) / 2 < end]
    return [replace(word, text=part) for word in words for part in normalizer.words(word.text)]


def _word_times(times: Timed, name: str, utterances: list[Utterance]) -> dict[str, list[Word]]:
    """For each utterance, its recording's timed words; empty unless the whole set has times."""
    timed = {u.id: times.get((u.recording, u.clip.channel_number), []) for u in utterances}
    if times and all(timed[u.id] or not u.text for u in utterances):
        return timed
    if times:
        log.warning(f"{name} gets no TWV: evaluate.word_times lacks some of its recordings.")
    return {}


def score_systems(
    sets: Sets,
    systems: Mapping[str, Sequence[Searched]],
    keywords: list[str],
    word_times: Sequence[Path],
    normalizer: Normalizer,
) -> dict[str, dict[str, Any]]:
    """Per set and system, its part of metrics.json."""
    times = {k: v for path in word_times for k, v in read_ctm(path, normalizer.language).items()}
    figures: dict[str, dict[str, Any]] = {name: {} for name in sets}
    for name, utterances in sets.items():
        lengths = {result.id: result.seconds for result in systems["base"] if result.set == name}
        searched = [utterance for utterance in utterances if utterance.id in lengths]
        timed = _word_times(times, name, searched)
        spoken = []
        for u in searched:
            words = _reference(u, lengths[u.id], timed.get(u.id), normalizer)
            spoken += occurrences(keywords, u.id, words)
        seconds = sum(lengths.values()) if timed else None
        for system, results in systems.items():
            claimed = [hit for result in results if result.set == name for hit in result.hits]
            figures[name][system] = score_keywords(spoken, claimed, seconds)
    return figures
