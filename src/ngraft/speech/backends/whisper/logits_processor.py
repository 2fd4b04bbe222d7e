"""The fusion that Whisper gets: its weights, its files, and its form for `transformers`."""

import logging
from typing import Any

from ngraft.speech.backends.whisper.model import token_bytes
from ngraft.speech.decoding.fusion import Fusion, FusionState, FusionWeights
from ngraft.speech.model_folder.reading import AdaptedModel, open_model
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.scripts import UNSPACED_CHARACTER
from ngraft.util.files import PathLike
from ngraft.util.notes import note

log = logging.getLogger(__name__)
ENGLISH = FusionWeights(0.35, 0.18, 0.45)
ENGLISH_WITHOUT_BASE = FusionWeights(0.12, 0, 0.35)
OTHER_LANGUAGES = FusionWeights(0.27, 0, 0.35)
FEW_WORDS = FusionWeights(0.07, 0, 0.8)
ENOUGH_WORDS = 40_000
CANDIDATES = 24


def default_weights(language: str, has_base: bool) -> FusionWeights:
    """Whisper's own idea of English is good, so there a word counts by what the domain adds."""
    if language == "en":
        return ENGLISH if has_base else ENGLISH_WITHOUT_BASE
    return OTHER_LANGUAGES


def fusion_of(adapted: AdaptedModel) -> Fusion:
    """Return a model's fusion. One that lacks everyday words would bend them, and counts less."""
    model = adapted.ngrams
    assert model
    wording = adapted.wording
    base = adapted.base if default_weights(wording.language, True).base else None
    weights = default_weights(wording.language, base is not None)
    unspaced = UNSPACED_CHARACTER.match(model.words[len(model.words) * 3 // 4])
    if weights == OTHER_LANGUAGES and len(model.words) < ENOUGH_WORDS and not unspaced:
        note(
            f"The model has only {len(model.words):,} words, so Whisper gives it little weight. "
            "A base model of general text gains more."
        )
        weights = FEW_WORDS
    return Fusion(model, base, Normalizer.of(wording, adapted.orthography), weights)


class WhisperFusion:
    """A logits processor for `generate`, which fuses an adapted model into its search.

    `model` is a results folder or a model file. `weights` are a, b and c in the score that each
    word adds: a · ln p_adapted - b · ln p_base + c.
    """

    def __init__(
        self,
        model: PathLike,
        tokenizer: Any,
        language: str | None = None,
        weights: tuple[float, float, float] | None = None,
    ) -> None:
        tokenizer = getattr(tokenizer, "tokenizer", tokenizer)  # a processor will do
        self._fusion = fusion_of(open_model(model, language))
        self._pieces = token_bytes(tokenizer)
        self._start = tokenizer.convert_tokens_to_ids("<|startoftranscript|>")
        self._states: dict[tuple[int, ...], FusionState] = {}
        if weights:
            self._fusion.weights = FusionWeights(*weights)

    def _advance(self, state: FusionState, token: int) -> tuple[float, FusionState]:
        """The end of the text and time stamps end a word."""
        piece = self._pieces[token] if token < len(self._pieces) else b" "
        return self._fusion.advance(state, piece)

    def _state_after(self, tokens: tuple[int, ...]) -> FusionState:
        if state := self._states.get(tokens[:-1]):
            return self._advance(state, tokens[-1])[1]
        state = self._fusion.start
        for token in tokens[tokens.index(self._start) if self._start in tokens else 0 :]:
            state = self._advance(state, token)[1]
        return state

    def __call__(self, input_ids: Any, scores: Any) -> Any:
        rows = list(map(tuple, input_ids.tolist()))
        self._states = {row: self._state_after(row) for row in rows}
        text = len(self._pieces)
        fused = scores.clone()
        likely = scores[:, :text].topk(CANDIDATES).indices
        for number, (row, tokens) in enumerate(zip(rows, likely.tolist(), strict=True)):
            gains = [self._advance(self._states[row], token)[0] for token in [*tokens, text]]
            # No token that was not scored may pass one that was.
            fused[number, :text] += min(gains[:-1])
            fused[number, tokens] = scores[number, tokens] + scores.new_tensor(gains[:-1])
            fused[number, text:] += gains[-1]
        return fused
