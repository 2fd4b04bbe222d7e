"""What came of one sweep point."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ngraft import __version__
from ngraft.pipeline.job import Output, Summary

FORMAT = 1
UNKNOWN_WORD_PERPLEXITY = 1e7
SYSTEM_NAMES = {"base": "base", "seed": "base + seed", "adapted": "adapted"}


@dataclass(frozen=True)
class Outcome:
    number: int
    changes: dict[str, Any]
    settings: dict[str, Any]
    stages: dict[str, Output]

    def __getitem__(self, stage: str) -> Output:
        return self.stages[stage]

    @cached_property
    def summaries(self) -> dict[str, list[Summary]]:
        return {stage: out.summaries() for stage, out in self.stages.items()}

    def fact(self, stage: str, key: str) -> Any:
        return self.summaries.get(stage, [{}])[0].get(key)

    @property
    def error(self) -> str | None:
        errors = (s["error"] for shards in self.summaries.values() for s in shards if "error" in s)
        return next(errors, None)

    @cached_property
    def metrics(self) -> dict[str, Any]:
        corpus = {
            key: self.fact("select", key) for key in ("pages", "words", "overlapping_sentences")
        }
        if dev := self.fact("prune", "dev"):  # the adapted model need not contain the seed's
            dev = dev | {"seed": self.fact("mix.seed", "dev")["adapted"]}
        return {
            "format": FORMAT,
            "version": __version__,
            "text": self.fact("perplexity", "text") or {},
            "audio": self.fact("wer", "audio") or {},
            "keywords": self.fact("keywords", "keywords") or {},
            "dev": dev,
            "dev_wer": self.fact("tune.adapted", "wer"),
            "weights": self.fact("mix.adapted", "weights"),
            "ngrams": self.fact("prune", "counts"),
            "corpus": corpus,
        }


def _cross_entropy(dev: dict[str, float]) -> float:
    """Over all dev tokens, or the base that knows the fewest words would win."""
    known = dev["tokens"] * math.log(dev["adapted"])
    unknown = dev["skipped"] * math.log(UNKNOWN_WORD_PERPLEXITY)
    return (known + unknown) / (dev["tokens"] + dev["skipped"])


def best_of(outcomes: list[Outcome]) -> Outcome:
    """By WER on dev audio, then by perplexity on dev text. Test data has no say."""

    def rank(outcome: Outcome) -> tuple[float, float]:
        wer, dev = outcome.metrics["dev_wer"], outcome.metrics["dev"]
        return math.inf if wer is None else wer, _cross_entropy(dev) if dev else math.inf

    return min((outcome for outcome in outcomes if not outcome.error), key=rank)
