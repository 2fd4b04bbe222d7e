"""A Whisper model: its tokens, and its encoder, which runs once per stretch of audio."""

from functools import cached_property, partial
from typing import Any

from ngraft.errors import NgraftError
from ngraft.speech.backends.hub import (
    computed_once,
    identity,
    pretrained,
    require_extra,
    torch_device,
)
from ngraft.speech.decoding.registry import Setup
from ngraft.util.arrays import Array

FORMAT = 1
ROLE = "a Whisper model"
LANGUAGE_TOKENS = {"jv": "jw"}
MAX_PROMPT_TOKENS = 223


def token_bytes(tokenizer: Any) -> list[bytes]:
    """What each text token writes. A token may hold a part of a character."""
    printable = [*range(33, 127), *range(161, 173), *range(174, 256)]
    others = [byte for byte in range(256) if byte not in printable]
    byte_of = {chr(b): b for b in printable} | {chr(256 + n): b for n, b in enumerate(others)}
    names = tokenizer.convert_ids_to_tokens(list(range(tokenizer.eos_token_id)))
    return [bytes(map(byte_of.__getitem__, name)) for name in names]


class WhisperModel:
    def __init__(self, setup: Setup) -> None:
        require_extra("whisper")
        import torch

        self._setup = setup
        self.name = name = setup.acoustic or ""
        language = setup.language
        load = partial(pretrained, name=name, role=ROLE, revision=setup.revision)
        if (kind := load("AutoConfig").model_type) != "whisper":
            raise NgraftError(f"{name}: this is a {kind} model. Name one like openai/whisper-base.")
        self.tokenizer = load("AutoTokenizer")
        if "<|startoftranscript|>" not in self.tokenizer.get_vocab():
            raise NgraftError(
                f"{name}: it has no tokenizer. Copy tokenizer.json and tokenizer_config.json into "
                "it, from the model that it was trained from."
            )
        self._features = load("AutoFeatureExtractor")
        self.sample_rate: int = self._features.sampling_rate
        self.device = torch_device(setup.device)
        self.dtype = torch.float16 if self.device == "cuda" else torch.float32
        network = load("WhisperForConditionalGeneration")
        self.network = network.to(self.device, self.dtype).eval().requires_grad_(False)
        self.pieces = token_bytes(self.tokenizer)
        self.end = self.tokenizer.eos_token_id
        self._ids = self.tokenizer.get_vocab()
        self.language = language
        self.start = self._ids["<|startoftranscript|>"]
        self.no_speech = self._ids.get("<|nospeech|>") or self._ids["<|nocaptions|>"]
        self.opening = [self.start, *self._task(language), self._ids["<|notimestamps|>"]]

    def _task(self, language: str) -> list[int]:
        multilingual = self.end != 50256
        token = self._ids.get(f"<|{LANGUAGE_TOKENS.get(language, language)}|>")
        if token is None or not (multilingual or language == "en"):
            raise NgraftError(f"{self.name} does not know the language {language}. Use another.")
        return [token, self._ids["<|transcribe|>"]] if multilingual else []

    def prompt_tokens(self, prompt: str) -> list[int]:
        text = " " + " ".join(prompt.split())
        tokens = self.tokenizer.encode(text, add_special_tokens=False, split_special_tokens=True)
        if len(tokens) > MAX_PROMPT_TOKENS:
            raise NgraftError(
                f"The prompt has {len(tokens)} tokens, and Whisper takes {MAX_PROMPT_TOKENS}. "
                "Shorten it."
            )
        return [self._ids["<|startofprev|>"], *tokens]

    @cached_property
    def suppressed(self) -> list[int]:
        listed = self.network.generation_config.suppress_tokens or []
        return [token for token in listed if token < self.end]

    @cached_property
    def alignment_heads(self) -> list[tuple[int, int]]:
        """The layers and heads whose attention follows the speech."""
        config = self.network.config
        layers = range(config.decoder_layers // 2, config.decoder_layers)
        upper = [(n, head) for n in layers for head in range(config.decoder_attention_heads)]
        listed = getattr(self.network.generation_config, "alignment_heads", None) or []
        return [(n, head) for n, head in listed if n < config.decoder_layers] or upper

    def _encode(self, samples: Array) -> Array:
        inputs = self._features(samples, sampling_rate=self.sample_rate, return_tensors="pt")
        heard = self.network.model.encoder(inputs.input_features.to(self.device, self.dtype))
        states: Array = heard.last_hidden_state[0].float().cpu().numpy()
        return states

    def encoded(self, samples: Array) -> Array:
        """Return the encoder's output, in half precision whether it is cached or not."""
        setup = self._setup
        if not setup.keeps_scores:
            return self._encode(samples).astype("float16")
        folder = setup.cache / "whisper" / f"v{FORMAT}" / identity(self.name, setup.revision)
        return computed_once(folder, samples, self._encode, keep=True)
