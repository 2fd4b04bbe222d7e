"""A Hugging Face CTC model, whose scores are computed once per stretch of audio."""

import hashlib
from dataclasses import asdict, dataclass
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ngraft.compiled import Array
from ngraft.errors import NgraftError
from ngraft.files import digest, fingerprint, locked, open_output, read_json, write_json
from ngraft.text.conventions import fold

FORMAT = 1
MIN_SECONDS = 0.1


@dataclass(frozen=True)
class Alphabet:
    tokens: list[str]  # "" for the tokens that are never written
    blank: int
    space: int  # -1 if the model writes none
    sample_rate: int
    frame_seconds: float

    def letter_ids(self, language: str | None) -> dict[str, int]:
        written = [(n, t) for n, t in enumerate(self.tokens) if t and n != self.space]
        return {fold(token, language): number for number, token in reversed(written)}


def require_extra() -> None:
    if not (find_spec("torch") and find_spec("transformers")):
        raise NgraftError("The ctc decoder is an extra. Install ngraft[ctc].")


def character_tokens(
    vocabulary: dict[str, int], special: set[str], size: int, name: str
) -> list[str]:
    tokens = [""] * size
    for token, number in vocabulary.items():
        tag = len(token) > 2 and token[0] + token[-1] in ("<>", "[]")
        if token not in special and not tag and number < size:
            tokens[number] = token
    pieces = [token for token in tokens if len(token) > 1]
    if len(pieces) > size / 10 or any(piece.startswith(("▁", "##", "Ġ")) for piece in pieces):
        raise NgraftError(
            f"{name}: this model writes subword units such as {pieces[0]!r}, which a word "
            "model cannot score here. Use a CTC model with a character vocabulary."
        )
    return tokens


class AcousticModel:
    def __init__(self, name: str, cache: Path) -> None:
        self.name = name
        self.identity = fingerprint(digest(name) if Path(name).is_dir() else name)
        self._folder = cache / "acoustic" / f"v{FORMAT}" / self.identity

    def _load(self, kind: str) -> Any:
        require_extra()
        import transformers

        transformers.logging.set_verbosity_error()
        transformers.logging.disable_progress_bar()
        try:
            return getattr(transformers, kind).from_pretrained(self.name)
        except (OSError, ValueError, KeyError, TypeError) as error:
            cause = str(error).strip().partition("\n")[0][:200]
            raise NgraftError(
                f"{self.name}: cannot load it as a CTC model ({cause}). Check the name or folder."
            ) from error

    @cached_property
    def _network(self) -> Any:
        return self._load("AutoModelForCTC").eval()

    @cached_property
    def _features(self) -> Any:
        return self._load("AutoFeatureExtractor")

    def _run(self, samples: Array) -> Array:
        import torch

        rate = self._features.sampling_rate
        samples = np.pad(samples, (0, max(int(MIN_SECONDS * rate) - len(samples), 0)))
        inputs = self._features(samples, sampling_rate=rate, return_tensors="pt")
        with torch.inference_mode():
            scores: Array = self._network(**inputs).logits[0].float().log_softmax(-1).numpy()
        return scores

    def _read_alphabet(self) -> Alphabet:
        tokenizer, config = self._load("AutoTokenizer"), self._load("AutoConfig")
        vocabulary, rate = tokenizer.get_vocab(), self._features.sampling_rate
        special = set(tokenizer.all_special_tokens)
        tokens = character_tokens(vocabulary, special, config.vocab_size, self.name)
        marks = (getattr(tokenizer, "word_delimiter_token", None), "|", " ")
        space = next((vocabulary[mark] for mark in marks if mark in vocabulary), -1)
        one, two = (len(self._run(np.zeros(seconds * rate, np.float32))) for seconds in (1, 2))
        return Alphabet(tokens, tokenizer.pad_token_id, space, rate, 1 / (two - one))

    @cached_property
    def alphabet(self) -> Alphabet:
        path = self._folder / "alphabet.json"
        if not path.exists():
            write_json(path, asdict(self._read_alphabet()))
        return Alphabet(**read_json(path))

    def scores(self, samples: Array) -> Array:
        """Natural log probabilities, per frame and token."""
        key = hashlib.sha256(samples.tobytes()).hexdigest()
        path = self._folder / key[:2] / f"{key}.npy"
        # The base and the adapted system ask for the same audio at the same time.
        with locked(path.parent / "lock"):
            if not path.exists():
                scores = self._run(samples).astype(np.float16)
                with open_output(path) as stream:
                    np.save(stream, scores)
        return np.maximum(np.load(path).astype(np.float32), -100)
