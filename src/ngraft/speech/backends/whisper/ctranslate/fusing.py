"""Fusing a domain's model into a `faster_whisper.WhisperModel` of the user's own."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise, takewhile
from typing import Any, TypeVar

import numpy as np

from ngraft.errors import NgraftError
from ngraft.speech.backends.whisper.ctranslate.alignment_heads import aligner_for
from ngraft.speech.backends.whisper.ctranslate.model import (
    FEATURE_FRAMES,
    CTranslateWindow,
    require_faster_whisper,
)
from ngraft.speech.backends.whisper.ctranslate.prompts import prompting_with_drafts, remembering
from ngraft.speech.backends.whisper.forced import WindowScorer
from ngraft.speech.backends.whisper.loops import endless_loop
from ngraft.speech.backends.whisper.runtime import Beam
from ngraft.speech.backends.whisper.tokens import Tokens
from ngraft.speech.decoding.drafts import Draft
from ngraft.speech.decoding.reviser import Reviser
from ngraft.speech.decoding.written_forms import WrittenForms
from ngraft.speech.fusion.fusion import Fusion
from ngraft.speech.glossary.glossary import Glossary
from ngraft.speech.model_folder.reading import open_model
from ngraft.speech.revision.draft import Unit
from ngraft.text.glossary import Terms, entries_of
from ngraft.util.files import PathLike

log = logging.getLogger(__name__)
Whisper = TypeVar("Whisper")


@dataclass(frozen=True)
class Generated:
    """CTranslate2's result, with one hypothesis. Its score is Whisper's own, for the fallback."""

    sequences_ids: list[list[int]]
    sequences: list[list[str]]
    scores: list[float]
    no_speech_prob: float


def _rows(encoded: Any) -> list[Any]:
    """Split a batch of the encoder's output. CTranslate2 can slice only through NumPy."""
    import ctranslate2

    if encoded.shape[0] == 1:
        return [encoded]
    states = np.asarray(encoded.to(ctranslate2.DataType.float32).to_device(ctranslate2.Device.cpu))
    return [ctranslate2.StorageView.from_array(row[None].copy()) for row in states]


@cache
def _warn_of_language(spoken: str) -> None:
    log.warning(f"The model is for another language, so speech in {spoken} is not fused.")


class FusedNetwork:
    """Stands in for CTranslate2's model, and revises what its `generate` returns."""

    def __init__(self, network: Any, tokens: Tokens, reviser: Reviser) -> None:
        self.network = network
        self._aligner = aligner_for(network)
        self._tokens = tokens
        self._reviser = reviser

    def __getattr__(self, name: str) -> Any:
        return getattr(vars(self).get("network"), name)

    def _finished(self, tokens: list[int], units: list[Unit]) -> int:
        """Return how many units stand in finished segments. faster-whisper hears the rest again."""
        stamps = [token >= self._tokens.first_stamp for token in tokens]
        if not any(a and b for a, b in pairwise(stamps)) or stamps[-1]:
            return len(units)
        return sum(unit.section < sum(stamps) for unit in units)

    def _revised(self, encoded: Any, prompt: Sequence[int], beams: list[Beam]) -> list[int]:
        tokens = self._tokens
        start = prompt.index(tokens.start)
        opening = list(
            takewhile(lambda token: tokens.start <= token < tokens.no_stamps, prompt[start:])
        )
        best = beams[0].tokens
        units = tokens.units(best)
        language = tokens.written_language(opening)
        if self._reviser.lacks_model_for(language):
            _warn_of_language(language)
        if not units or beams[0].is_silence or endless_loop([t for u in units for t in u.tokens]):
            return best  # faster-whisper will drop it, or try again
        scorer = WindowScorer(CTranslateWindow(self._aligner, tokens, encoded), tokens, opening)
        count = self._finished(best, units)
        prefix = len(tokens.units(prompt[start + len(opening) :]))
        draft = [
            replace(unit, is_fixed=place < prefix)
            for place, unit in enumerate(scorer.scored(units[:count]))
        ]
        rivals = [tokens.units(beam.tokens) for beam in beams[1:]]
        earlier = tokens.text(prompt[:start])
        revised = self._reviser.revise(Draft(draft, language, scorer, rivals), earlier)
        return tokens.with_units(best, revised + units[count:])

    def generate(
        self, features: Any, prompts: Sequence[Sequence[int]], **options: Any
    ) -> list[Generated]:
        if options.get("asynchronous") or not all(isinstance(p[0], int) for p in prompts):
            raise NgraftError(
                "A fused model serves faster-whisper's own calls only. Use `transcribe`."
            )
        encoded = (
            self.network.encode(features) if features.shape[-1] == FEATURE_FRAMES else features
        )
        if (size := options.get("beam_size", 5)) > 1:
            options["num_hypotheses"] = max(min(size, round(size * options.get("patience", 1))), 1)
        results = self.network.generate(encoded, prompts, **options | {"return_scores": True})
        fused = []
        for row, prompt, found in zip(_rows(encoded), prompts, results, strict=True):
            pairs = zip(found.sequences_ids, found.scores, strict=True)
            beams = [Beam(ids, score, found.no_speech_prob) for ids, score in pairs]
            revised = self._revised(row, prompt, beams)
            revised = remembering(revised, beams[0].tokens, self._tokens.end)
            names = self._tokens.names(revised)
            fused.append(Generated([revised], [names], found.scores[:1], found.no_speech_prob))
        return fused


def fuse(
    whisper: Whisper,
    model: PathLike | None = None,
    terms: Terms | None = None,
    *,
    language: str | None = None,
    language_weight: float | None = None,
    word_penalty: float | None = None,
) -> Whisper:
    """Fuse a model, a glossary or both into a `faster_whisper.WhisperModel`, and return that.

    `model` is a results folder, a model folder, or a model file in `language`. `terms` is as in
    `load_decoder`. They replace what was fused before; with neither, that is only taken out.
    """
    require_faster_whisper()
    own: Any = whisper
    if not (hasattr(own, "hf_tokenizer") and hasattr(getattr(own, "model", None), "align")):
        raise NgraftError(
            f"fuse takes a faster_whisper.WhisperModel, and got a {type(whisper).__name__}. Fuse "
            "the model before you make a pipeline of it; for transformers, use WhisperFusion."
        )
    network = own.model.network if isinstance(own.model, FusedNetwork) else own.model
    adapted = open_model(model, language)
    fusion = Fusion.of(adapted).scaled(language_weight, word_penalty) if model else None
    glossary = Glossary.of(adapted, entries_of(terms, adapted.language) if terms else [])
    vars(own).pop("get_prompt", None)
    if fusion or glossary:
        tokens = Tokens(own.hf_tokenizer, "The Whisper model")
        written_forms = WrittenForms(adapted) if model else None
        network = FusedNetwork(network, tokens, Reviser(glossary, written_forms, fusion))
        own.get_prompt = prompting_with_drafts(own.get_prompt)
    own.model = network
    return whisper
