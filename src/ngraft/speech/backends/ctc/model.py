"""A Hugging Face CTC model, whose scores are computed once per stretch of audio."""

import threading
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np
from babel.core import get_global

from ngraft.errors import NgraftError
from ngraft.speech.backends.hub import (
    computed_once,
    identity,
    pretrained,
    require_extra,
    torch_device,
)
from ngraft.speech.decoding.registry import Setup
from ngraft.text.normalize.orthography import fold
from ngraft.util.arrays import Array
from ngraft.util.sealing import cached_record

FORMAT = 1
MIN_SECONDS = 0.1
ROLE = "a CTC model"


@dataclass(frozen=True)
class Alphabet:
    tokens: list[str]  # "" for the tokens that are never written
    blank: int
    space: int  # -1 if the model writes none, or has it within its subwords
    sample_rate: int
    frame_seconds: float
    subwords: bool = False

    def letter_ids(self, language: str | None) -> dict[str, int]:
        written = [(n, t) for n, t in enumerate(self.tokens) if t and n != self.space]
        return {fold(token, language): number for number, token in reversed(written)}


class FrameScorer(Protocol):
    """A runtime for CTC: all that the search needs of an acoustic model."""

    name: str

    @property
    def alphabet(self) -> Alphabet: ...

    def scores(self, samples: Array) -> Array:
        """Return natural log probabilities, per frame and token."""


def _is_written(token: str, special: Collection[str]) -> bool:
    return token not in special and not (len(token) > 2 and token[0] + token[-1] in ("<>", "[]"))


def written_tokens(tokenizer: Any, size: int) -> tuple[list[str], bool]:
    """Return what each token writes, and whether these are subwords."""
    tokens = [""] * size
    special = set(tokenizer.all_special_tokens)
    for token, number in tokenizer.get_vocab().items():
        if _is_written(token, special) and number < size:
            tokens[number] = token
    if any(token.startswith("##") and token[2:] for token in tokens):
        return [t[2:] if t.startswith("##") else t and f" {t}" for t in tokens], True
    if any(token.startswith("Ġ") and token[1:] for token in tokens):
        texts = (tokenizer.convert_tokens_to_string([token]) for token in tokens)
        return ["" if "\ufffd" in text else text for text in texts], True
    if (
        any(token.startswith("▁") for token in tokens)
        or sum(len(t) > 1 for t in tokens) > size / 10
    ):
        mark = getattr(tokenizer, "word_delimiter_token", None) or "▁"
        return [token.replace("▁", " ").replace(mark, " ") for token in tokens], True
    return tokens, False


def adapter_for(language: str, adapters: Collection[str]) -> str | None:
    """Return a language's adapter. MMS names them in ISO 639-3: `ces`, `cmn-script_simplified`."""
    codes = {code for code, short in get_global("language_aliases").items() if short == language}
    named = [name for name in adapters if name.partition("-")[0] in {*codes, language}]
    return min(named, key=lambda name: (len(name), name), default=None)


class AcousticModel:
    """A `FrameScorer` that runs in PyTorch."""

    def __init__(self, setup: Setup) -> None:
        self._setup = setup
        self.name = setup.acoustic or ""
        self._folder = setup.cache / "acoustic" / f"v{FORMAT}" / identity(self.name, setup.revision)
        self._loading = threading.Lock()
        language = setup.language
        # A model with an adapter per language starts with the English one.
        self._adapter = {} if language == "en" else self._adapter_options(language)
        self._folder = self._folder.joinpath(*self._adapter.values())

    def _load(self, kind: str, **options: Any) -> Any:
        require_extra("ctc")
        return pretrained(kind, self.name, ROLE, revision=self._setup.revision, **options)

    def _list_adapters(self) -> list[str]:
        has_some = getattr(self._load("AutoConfig"), "adapter_attn_dim", None)
        tables = self._load("AutoTokenizer").vocab if has_some else {}
        return [name for name, table in tables.items() if isinstance(table, dict)]

    def _adapter_options(self, language: str) -> dict[str, str]:
        adapters = cached_record(self._folder / "adapters.json", list[str], self._list_adapters)
        if not adapters:
            return {}
        if not (adapter := adapter_for(language, adapters)):
            raise NgraftError(f"{self.name} has no adapter for {language}. Use another model.")
        return {"target_lang": adapter}

    @cached_property
    def _network(self) -> Any:
        resized = {"ignore_mismatched_sizes": True} if self._adapter else {}
        network = self._load("AutoModelForCTC", **self._adapter, **resized)
        return network.float().eval().to(torch_device(self._setup.device))

    @cached_property
    def _features(self) -> Any:
        return self._load("AutoFeatureExtractor")

    def _run(self, samples: Array) -> Array:
        import torch

        with self._loading:
            network = self._network
            rate = self._features.sampling_rate
        samples = np.pad(samples, (0, max(int(MIN_SECONDS * rate) - len(samples), 0)))
        inputs = self._features(samples, sampling_rate=rate, return_tensors="pt")
        with torch.inference_mode():
            logits = network(**inputs.to(network.device)).logits[0]
            scores: Array = logits.float().log_softmax(-1).cpu().numpy()
        return scores

    def _read_alphabet(self) -> Alphabet:
        tokenizer = self._load("AutoTokenizer", **self._adapter)
        rate = self._features.sampling_rate
        one, two = (self._run(np.zeros(seconds * rate, np.float32)) for seconds in (1, 2))
        tokens, subwords = written_tokens(tokenizer, one.shape[1])
        vocabulary = tokenizer.get_vocab()
        marks = () if subwords else (getattr(tokenizer, "word_delimiter_token", None), "|", " ")
        space = next((vocabulary[mark] for mark in marks if mark in vocabulary), -1)
        blank = self._network.config.pad_token_id if subwords else tokenizer.pad_token_id
        tokens[blank] = ""
        return Alphabet(tokens, blank, space, rate, 1 / (len(two) - len(one)), subwords)

    @cached_property
    def alphabet(self) -> Alphabet:
        path = self._folder / "alphabet.json"
        return cached_record(path, Alphabet, self._read_alphabet)

    def scores(self, samples: Array) -> Array:
        scores = computed_once(self._folder, samples, self._run, self._setup.keeps_scores)
        return np.maximum(scores.astype(np.float32), -100)
