"""How much a domain's model counts against the recogniser. benchmarks/fit_weights.py fits it."""

import json
from dataclasses import dataclass
from pathlib import Path

from ngraft.speech.model_folder.reading import AdaptedModel
from ngraft.speech.scoring.words import Evidence

FILE = Path(__file__).with_name("weights.json")
# Dev text that is more predictable than this raises the weight, by a small power of the ratio.
USUAL_PERPLEXITY = 100
PERPLEXITY_POWER = 0.15
MAX_RAISE = 1.4
# Whisper's mean log probability per token, on clear speech and where it guesses.
SURE_LOGP = -0.2
UNSURE_LOGP = -0.6
RAISE_WHEN_UNSURE = 0.15
BASE_CUT_WHEN_UNSURE = 0.7
# Speech is on the subject if the adapted model beats the base by so many nats a word.
ON_SUBJECT_RATIO = 0.3
OFF_SUBJECT_SCALE = 0.6
PRIOR_WORDS = 3


@dataclass(frozen=True)
class FusionWeights:
    """A word adds adapted · ln p_adapted - base · ln p_base + bonus."""

    adapted: float
    base: float
    bonus: float

    @classmethod
    def stored(cls, name: str) -> "FusionWeights":
        return cls(**json.loads(FILE.read_text(encoding="utf-8"))[name])

    def value(self, evidence: Evidence) -> float:
        words = self.bonus * evidence.words
        return self.adapted * evidence.adapted - self.base * evidence.base + words

    def scaled(self, language_weight: float | None, word_penalty: float | None) -> "FusionWeights":
        """Return the weights for a decoder's two. The base's keeps its proportion."""
        adapted = self.adapted if language_weight is None else language_weight
        bonus = self.bonus if word_penalty is None else -word_penalty
        return FusionWeights(adapted, self.base * adapted / self.adapted, bonus)

    def at(self, uncertainty: float, draft: Evidence) -> "FusionWeights":
        """Return the weights for a stretch of audio: lower ones if its draft is off the subject.

        The base stands for what Whisper knows of the language already. Where Whisper guesses, that
        is less, so less of it is subtracted.
        """
        scale = 1 + RAISE_WHEN_UNSURE * uncertainty
        if self.base:
            ratio = (draft.adapted - draft.base) / (draft.words + PRIOR_WORDS)
            scale *= min(max(1 + ratio - ON_SUBJECT_RATIO, OFF_SUBJECT_SCALE), 1)
        base = scale * self.base * (1 - BASE_CUT_WHEN_UNSURE * uncertainty)
        return FusionWeights(scale * self.adapted, base, self.bonus)


def uncertainty_of(mean_logp: float) -> float:
    """Return how unsure Whisper is of a text, from 0 to 1."""
    return min(max((SURE_LOGP - mean_logp) / (SURE_LOGP - UNSURE_LOGP), 0), 1)


def default_weights(model: AdaptedModel) -> FusionWeights:
    dev = model.manifest and model.manifest.dev_perplexity
    raised = (USUAL_PERPLEXITY / dev.adapted) ** PERPLEXITY_POWER if dev else 1
    usual = FusionWeights.stored("whisper" if model.base else "whisper-without-base")
    return usual.scaled(round(usual.adapted * min(max(raised, 1), MAX_RAISE), 2), None)
