"""A Whisper model of `transformers`, as a runtime."""

from functools import cached_property, partial

from ngraft.errors import NgraftError
from ngraft.speech.backends.hub import (
    computed_once,
    identity,
    pretrained,
    require_extra,
    torch_device,
)
from ngraft.speech.backends.whisper.runtime import SAMPLE_RATE, Window
from ngraft.speech.backends.whisper.tokens import Tokens
from ngraft.speech.decoding.registry import Setup
from ngraft.util.arrays import Array

FORMAT = 1
ROLE = "a Whisper model"


class TorchRuntime:
    def __init__(self, setup: Setup) -> None:
        require_extra("whisper")
        import torch

        self._setup = setup
        self.name = setup.acoustic or ""
        load = partial(pretrained, name=self.name, role=ROLE, revision=setup.revision)
        if (kind := load("AutoConfig").model_type) != "whisper":
            raise NgraftError(
                f"{self.name}: this is a {kind} model. Name one like openai/whisper-base."
            )
        self.tokenizer = load("AutoTokenizer")
        self.tokens = Tokens(self.tokenizer.backend_tokenizer, self.name)
        self._features = load("AutoFeatureExtractor")
        self.device = torch_device(setup.device)
        self.dtype = torch.float16 if self.device == "cuda" else torch.float32
        network = load("WhisperForConditionalGeneration")
        self.network = network.to(self.device, self.dtype).eval().requires_grad_(False)

    @cached_property
    def suppressed(self) -> list[int]:
        """The tokens that a search never writes: signs for sounds, and the special ones."""
        listed = self.network.generation_config.suppress_tokens or []
        signs = [token for token in listed if token < self.tokens.end]
        return [*signs, *range(self.tokens.end + 1, self.tokens.first_stamp)]

    @cached_property
    def alignment_heads(self) -> list[tuple[int, int]]:
        """The layers and heads whose attention follows the speech."""
        config = self.network.config
        layers = range(config.decoder_layers // 2, config.decoder_layers)
        upper = [(n, head) for n in layers for head in range(config.decoder_attention_heads)]
        listed = getattr(self.network.generation_config, "alignment_heads", None) or []
        return [(n, head) for n, head in listed if n < config.decoder_layers] or upper

    def _encode(self, samples: Array) -> Array:
        inputs = self._features(samples, sampling_rate=SAMPLE_RATE, return_tensors="pt")
        heard = self.network.model.encoder(inputs.input_features.to(self.device, self.dtype))
        states: Array = heard.last_hidden_state[0].float().cpu().numpy()
        return states

    def encode(self, samples: Array) -> Window:
        """Run the encoder. Its output is in half precision, whether it is cached or not."""
        from ngraft.speech.backends.whisper.pytorch.window import TorchWindow

        setup = self._setup
        if setup.keeps_scores:
            folder = setup.cache / "whisper" / f"v{FORMAT}" / identity(self.name, setup.revision)
            encoded = computed_once(folder, samples, self._encode, keep=True)
        else:
            encoded = self._encode(samples).astype("float16")
        return TorchWindow(
            self.network, self.tokens, encoded, self.suppressed, self.alignment_heads
        )
