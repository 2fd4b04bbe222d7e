"""Stages that decode audio and score the result."""

import logging
from collections.abc import Iterator
from dataclasses import asdict, replace
from itertools import chain

from ngraft.errors import NgraftError
from ngraft.files import read_records, write_json, write_records
from ngraft.lm import store
from ngraft.pipeline.graph import SYSTEMS
from ngraft.pipeline.inputs import set_names
from ngraft.pipeline.job import Job, Summary
from ngraft.pipeline.stages.normalising import normaliser_of
from ngraft.progress import progress
from ngraft.speech import comparison
from ngraft.speech.audio import BadAudio
from ngraft.speech.decoders import parse_decoder
from ngraft.speech.decoders.base import Decoder, Weights
from ngraft.speech.decoders.ctc import CtcDecoder
from ngraft.speech.decoders.ctc_model import AcousticModel
from ngraft.speech.decoders.sphinx import SphinxDecoder
from ngraft.speech.decoders.sphinx_files import check_phone_set, write_trigram
from ngraft.speech.lexicon import read_lexicon
from ngraft.speech.sets import Utterance, read_set
from ngraft.speech.tuning import tune
from ngraft.speech.wer import align_texts, error_rate
from ngraft.text.normalize import Normaliser

log = logging.getLogger(__name__)


def run_decoder_model(job: Job) -> Summary:
    acoustic = parse_decoder(job.settings["decoder"])[1]
    check_phone_set(read_lexicon(job["lexicon"] / "lexicon.dict"), acoustic)
    write_trigram(store.load(job["model"].model), job.out / "model.lm.bin")
    return {}


def _chosen_weights(job: Job) -> dict[str, float]:
    keys = ("language_weight", "word_penalty")
    return {key: job.settings[key] for key in keys if job.settings[key] is not None}


def decoder_of(job: Job) -> Decoder:
    s = job.settings
    kind, acoustic = parse_decoder(s["decoder"])
    decoder: Decoder
    if kind == "ctc":
        scorer = AcousticModel(acoustic or "", job.cache)
        decoder = CtcDecoder(scorer, store.load(job["model"].model), s["language"])
    else:
        files = job["decoder_model"] / "model.lm.bin", job["lexicon"] / "lexicon.dict"
        decoder = SphinxDecoder(acoustic, *files)
    tuned = Weights(**job["tune"].summary["weights"]) if "tune" in job.upstream else None
    decoder.set_weights(tuned or replace(decoder.weights, **_chosen_weights(job)))
    return decoder


def sets_of(job: Job) -> dict[str, list[Utterance]]:
    s = job.settings
    named = set_names(s["audio"]).items()
    return {name: read_set(path, s["language"], s["allow_commands"]) for name, path in named}


def shard_of_utterances(job: Job) -> Iterator[tuple[str, Utterance]]:
    everything = [(name, u) for name, utterances in sets_of(job).items() for u in utterances]
    mine = everything[job.shard :: job.out.shards]
    return progress(mine, "utterances", len(mine))


def run_tune(job: Job) -> Summary:
    normaliser = Normaliser(job.settings["language"], None, job.settings["replace"])
    utterances = list(chain(*sets_of(job).values()))
    weights, wer = tune(decoder_of(job), utterances, normaliser, _chosen_weights(job))
    return {"weights": asdict(weights), "wer": wer}


def run_decode(job: Job) -> Summary:
    decoder = decoder_of(job)

    def decoded(name: str, utterance: Utterance) -> dict[str, object]:
        try:
            words = list(map(asdict, decoder.transcribe(utterance.clip)))
        except BadAudio as error:
            return {"set": name, "id": utterance.id, "error": str(error)}
        return {"set": name, "id": utterance.id, "words": words}

    records = (decoded(*entry) for entry in shard_of_utterances(job))
    write_records(job.out / f"words-{job.shard}.jsonl", records)
    return {"weights": asdict(decoder.weights)}


def _hypotheses(job: Job, system: str, name: str) -> tuple[dict[str, str], list[str]]:
    out = job[f"decode_{system}"]
    shards = (read_records(out / f"words-{shard}.jsonl") for shard in range(out.shards))
    records = [record for record in chain(*shards) if record["set"] == name]
    heard = {r["id"]: " ".join(w["text"] for w in r["words"]) for r in records if "words" in r}
    return heard, sorted({record["error"] for record in records if "error" in record})


def run_wer(job: Job) -> Summary:
    normaliser = Normaliser(job.settings["language"], None, job.settings["replace"])
    known = normaliser_of(job).conventions.spellings
    metrics, details = {}, {}
    for name, utterances in sets_of(job).items():
        decoded = {system: _hypotheses(job, system, name) for system in SYSTEMS}
        usable = [u for u in utterances if all(u.id in heard for heard, _ in decoded.values())]
        if errors := decoded["adapted"][1]:
            if not usable:
                raise NgraftError(f"No audio of the set {name} can be read. {errors[0]}")
            lost = len(utterances) - len(usable)
            log.warning(f"{lost} utterances of {name} are not scored. {' '.join(errors[:3])}")
        aligned = {
            system: {u.id: align_texts(u.text, heard[u.id], normaliser) for u in usable}
            for system, (heard, _) in decoded.items()
        }
        metrics[name] = {
            system: {
                **asdict(error_rate(list(alignments.values()))),
                "new_words": comparison.new_word_recall(alignments, known),
                **job[f"decode_{system}"].summary["weights"],
            }
            for system, alignments in aligned.items()
        }
        for other in ("base", "seed"):
            test = comparison.paired_test(aligned[other], aligned["adapted"])
            metrics[name]["adapted"][f"against_{other}"] = test
        metrics[name]["adapted"] |= comparison.changed_words(aligned["base"], aligned["adapted"])
        details[name] = aligned
    write_json(job.out / "alignments.json", details)
    return {"audio": metrics}
