"""Stages that look for keywords in the test audio, and score the hits."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from ngraft.files import read_records, write_records
from ngraft.find.finder import Finder
from ngraft.find.queries import keyword_ids, parse_queries
from ngraft.find.scoring import CURVE, Occurrence, occurrences, score_keywords
from ngraft.pipeline.job import Job, Output, Summary
from ngraft.pipeline.stages.speech import decoder_of, sets_of, shard_of_utterances
from ngraft.speech.audio import BadAudio, duration
from ngraft.speech.decoders.base import Word
from ngraft.speech.recogniser import Recogniser
from ngraft.speech.scoring_files import Timed, read_ctm
from ngraft.speech.sets import Utterance
from ngraft.text.normalize import Normaliser
from ngraft.text.transcripts import without_tags

log = logging.getLogger(__name__)


def _normaliser(job: Job) -> Normaliser:
    return Normaliser(job.settings["language"], None, job.settings["replace"])


def _keywords(job: Job) -> list[str]:
    listed, normaliser = (
        keyword_ids(job.settings["keywords"], job.settings["language"]),
        _normaliser(job),
    )
    return list(dict.fromkeys(" ".join(normaliser.words(keyword)) for keyword in listed))


def run_find(job: Job) -> Summary:
    s, sphinx = job.settings, "lexicon" in job.upstream
    model = job["decoder_model"] / "model.lm.bin" if sphinx else job["model"].model
    lexicon = job["lexicon"] / "lexicon.dict" if sphinx else None
    recogniser = Recogniser(s["decoder"], model, lexicon, s["language"], job.cache, decoder_of(job))
    finder = Finder(recogniser, parse_queries(_keywords(job), Normaliser(s["language"])))

    def searched() -> Iterator[dict[str, object]]:
        for name, utterance in shard_of_utterances(job):
            try:
                hits = finder.search(utterance.clip, CURVE[0])
            except BadAudio:
                continue  # the WER stage reports it
            rows = [(hit.query, utterance.id, hit.start, hit.end, hit.score) for hit in hits]
            yield {
                "set": name,
                "id": utterance.id,
                "seconds": duration(utterance.clip),
                "hits": rows,
            }

    write_records(job.out / f"hits-{job.shard}.jsonl", searched())
    return {}


def _reference(
    utterance: Utterance, seconds: float, timed: list[Word] | None, normaliser: Normaliser
) -> list[Word]:
    start, end = utterance.clip.start, utterance.clip.start + seconds
    if timed is None:
        words = [Word(without_tags(utterance.text, True), start, end, 1)]
    else:
        words = [word for word in timed if start <= (word.start + word.end) / 2 < end]
    return [replace(word, text=part) for word in words for part in normaliser.words(word.text)]


def _word_times(job: Job, name: str, utterances: list[Utterance]) -> dict[str, list[Word]]:
    """By utterance: its recording's words. Nothing, unless the whole set has times."""
    times: Timed = {}
    for path in job.settings["word_times"]:
        times |= read_ctm(path, job.settings["language"])
    timed = {u.id: times.get((u.recording, str((u.clip.channel or 0) + 1)), []) for u in utterances}
    if times and all(timed[u.id] or not u.text for u in utterances):
        return timed
    if times:
        log.warning(f"{name} gets no TWV: evaluate.word_times lacks some of its recordings.")
    return {}


def _records(out: Output, name: str) -> dict[str, Summary]:
    shards = (read_records(out / f"hits-{shard}.jsonl") for shard in range(out.shards))
    return {record["id"]: record for record in chain(*shards) if record["set"] == name}


def run_keywords(job: Job) -> Summary:
    keywords, normaliser = _keywords(job), _normaliser(job)
    metrics: dict[str, Summary] = defaultdict(dict)
    for name, utterances in sets_of(job).items():
        lengths = {key: record["seconds"] for key, record in _records(job["base"], name).items()}
        searched = [utterance for utterance in utterances if utterance.id in lengths]
        timed, spoken = _word_times(job, name, searched), []
        for u in searched:
            words = _reference(u, lengths[u.id], timed.get(u.id), normaliser)
            spoken += occurrences(keywords, u.id, words)
        seconds = sum(lengths.values()) if timed else None
        for system, out in job.upstream.items():
            claimed = [Occurrence(*hit) for r in _records(out, name).values() for hit in r["hits"]]
            metrics[name][system] = score_keywords(spoken, claimed, seconds)
    return {"keywords": metrics}
