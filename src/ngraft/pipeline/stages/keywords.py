"""Stages that look for keywords in the test audio, and score the hits."""

import logging
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from ngraft.files import read_records, write_records
from ngraft.find.finder import Finder
from ngraft.find.queries import keyword_ids, parse_queries
from ngraft.find.scoring import CURVE, TOLERANCE_SECONDS, Occurrence, occurrences, score_keywords
from ngraft.pipeline.job import Job, Summary
from ngraft.pipeline.stages.speech import decoder_of, sets_of, shard_of_utterances
from ngraft.speech.audio import BadAudio, duration
from ngraft.speech.decoders.base import Word
from ngraft.speech.recogniser import Recogniser
from ngraft.speech.scoring_files import read_ctm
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
        words = [Word(without_tags(utterance.text, True), start, end + TOLERANCE_SECONDS, 1)]
    else:
        words = [word for word in timed if start <= (word.start + word.end) / 2 < end]
    return [replace(word, text=part) for word in words for part in normaliser.words(word.text)]


def run_keywords(job: Job) -> Summary:
    keywords, normaliser, metrics = (
        _keywords(job),
        _normaliser(job),
        defaultdict[str, Summary](dict),
    )
    times: dict[tuple[str, str], list[Word]] = {}
    for path in job.settings["word_times"]:
        times |= read_ctm(path, job.settings["language"])
    for name, utterances in sets_of(job).items():
        timed = {u.id: times.get((u.recording, str((u.clip.channel or 0) + 1))) for u in utterances}
        has_times = all(timed[u.id] or not u.text for u in utterances)
        if times and not has_times:
            log.warning(f"evaluate.word_times lacks recordings of {name}, which so gets no TWV.")
        for system, out in job.upstream.items():
            shards = (read_records(out / f"hits-{shard}.jsonl") for shard in range(out.shards))
            records = {record["id"]: record for record in chain(*shards) if record["set"] == name}
            spoken = []
            for u in (u for u in utterances if u.id in records):
                given = timed[u.id] if has_times else None
                words = _reference(u, records[u.id]["seconds"], given, normaliser)
                spoken += occurrences(keywords, u.id, words)
            claimed = [Occurrence(*hit) for record in records.values() for hit in record["hits"]]
            seconds = sum(record["seconds"] for record in records.values())
            metrics[name][system] = score_keywords(spoken, claimed, seconds if has_times else None)
    return {"keywords": metrics}
