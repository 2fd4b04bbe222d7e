"""Fusion as a logits processor, for the `generate` of `transformers`."""

from typing import Any

from ngraft.speech.backends.whisper.tokens import Tokens
from ngraft.speech.decoding.written_forms import WrittenForms
from ngraft.speech.model_folder.reading import open_model
from ngraft.speech.scoring.ngram import NgramScorer, NgramState
from ngraft.speech.scoring.weights import FusionWeights, default_weights
from ngraft.speech.scoring.words import DomainScorer
from ngraft.util.files import PathLike

CANDIDATES = 24


class WhisperFusion:
    """A logits processor for `generate`, which fuses an adapted model into its search.

    `model` is a results folder, a model folder or a model file. `weights` are a, b and c in the
    score that each word adds: a · ln p_adapted - b · ln p_base + c. The scores only share out the
    probability that Whisper gives to going on, so they never make a text end sooner or later.
    """

    def __init__(
        self,
        model: PathLike,
        tokenizer: Any,
        language: str | None = None,
        weights: tuple[float, float, float] | None = None,
    ) -> None:
        tokenizer = getattr(tokenizer, "tokenizer", tokenizer)  # a processor will do
        self._tokens = Tokens(tokenizer.backend_tokenizer, "The Whisper model")
        adapted = open_model(model, language)
        own = FusionWeights(*weights) if weights else default_weights(adapted)
        self._scorer = NgramScorer(DomainScorer.of(adapted), own)
        self._written_forms = WrittenForms(adapted)
        self._states: dict[tuple[int, ...], NgramState] = {}

    def respell(self, text: str) -> str:
        """Return decoded text with the domain's terms in their written form."""
        return self._written_forms.in_text(text)

    def _advance(self, state: NgramState, token: int) -> tuple[float, NgramState]:
        """Score a token. A special one, such as a time stamp, ends a word."""
        return self._scorer.advance(state, self._tokens.piece(token) or b" ")

    def _state_after(self, tokens: tuple[int, ...]) -> NgramState:
        if state := self._states.get(tokens[:-1]):
            return self._advance(state, tokens[-1])[1]
        state = self._scorer.start
        start = self._tokens.start
        for token in tokens[tokens.index(start) if start in tokens else 0 :]:
            state = self._advance(state, token)[1]
        return state

    def __call__(self, input_ids: Any, scores: Any) -> Any:
        rows = list(map(tuple, input_ids.tolist()))
        states = self._states = {row: self._state_after(row) for row in rows}
        own, likely = scores[:, : self._tokens.end].topk(CANDIDATES)
        gains = [
            [self._advance(states[row], token)[0] for token in tokens]
            for row, tokens in zip(rows, likely.tolist(), strict=True)
        ]
        fused = own + scores.new_tensor(gains)
        excess = fused.logsumexp(-1, keepdim=True) - own.logsumexp(-1, keepdim=True)
        return scores.scatter(1, likely, fused - excess.nan_to_num())  # NaN where a stamp is due
