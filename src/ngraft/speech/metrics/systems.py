"""Scoring several systems on one set, and the adapted one against the others."""

import logging
from collections.abc import Collection, Container, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from ngraft.errors import NgraftError
from ngraft.speech.audio.sets import Utterance
from ngraft.speech.decoding.evaluation import Decoded
from ngraft.speech.metrics import comparison
from ngraft.speech.metrics.equivalents import Equivalents
from ngraft.speech.metrics.listed_terms import TermScorer
from ngraft.speech.metrics.resampling import paired_test
from ngraft.speech.metrics.wer import align_texts, error_rate

log = logging.getLogger(__name__)


def compare_systems(
    name: str,
    utterances: Sequence[Utterance],
    systems: Mapping[str, Sequence[Decoded]],
    equivalents: Equivalents,
    base_words: Container[str],
    terms: Collection[tuple[str, ...]],
    listed: TermScorer | None,
) -> tuple[dict[str, Any], Mapping[str, comparison.Alignments]]:
    """Per system, its part of metrics.json and its alignments."""
    decoded = {
        system: {u.id: u for shard in shards for u in shard.utterances if u.set == name}
        for system, shards in systems.items()
    }
    usable = [u for u in utterances if not any(results[u.id].error for results in decoded.values())]
    if errors := sorted(
        {u.error for results in decoded.values() for u in results.values() if u.error}
    ):
        if not usable:
            raise NgraftError(f"No audio of the set {name} can be read. {errors[0]}")
        lost = len(utterances) - len(usable)
        log.warning(f"{lost} utterances of {name} are not scored. {' '.join(errors[:3])}")
    aligned = {
        system: {u.id: align_texts(u.text, results[u.id].text, equivalents) for u in usable}
        for system, results in decoded.items()
    }
    figures = {
        system: {
            **asdict(error_rate(list(alignments.values()))),
            "new_words": comparison.new_word_recall(alignments, base_words),
            "terms": comparison.term_recall(alignments, terms),
            **asdict(systems[system][0].weights),
        }
        for system, alignments in aligned.items()
    }
    for system, results in decoded.items() if listed else ():
        texts = [u.text for u in usable], [results[u.id].text for u in usable]
        figures[system]["listed"] = listed and asdict(listed.score(*texts))

    def tested(before: comparison.Alignments, after: comparison.Alignments) -> dict[str, Any]:
        return asdict(paired_test([*before.values()], [*after.values()]))

    adapted = figures["adapted"]
    for other in ("base", "seed"):
        adapted[f"against_{other}"] = tested(aligned[other], aligned["adapted"])
    adapted |= comparison.changed_words(aligned["base"], aligned["adapted"])
    if rescored := figures.get("rescored"):
        rescored["against_adapted"] = tested(aligned["adapted"], aligned["rescored"])
        rescored["oracle_wer"] = figures.pop("oracle")["wer"]
        del aligned["oracle"]
    return figures, aligned
