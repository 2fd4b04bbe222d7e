"""Write a tiny random Parakeet, and what `transformers` makes of a clip with it."""

from pathlib import Path

import numpy as np
import soundfile
import torch
from tokenizers import Tokenizer, models, pre_tokenizers
from transformers import ParakeetFeatureExtractor, ParakeetForTDT, ParakeetTDTConfig

HERE = Path(__file__).parent
NAMES = ["<unk>", "▁", *"abcdefghijklmnopqrstuvwxyz.", *(f"▁{c}" for c in "aeioust"), "<blank>"]
BLANK = len(NAMES) - 1
ENCODER = {
    "hidden_size": 32, "num_hidden_layers": 2, "num_attention_heads": 4, "num_key_value_heads": 4,
    "intermediate_size": 48, "num_mel_bins": 32, "subsampling_conv_channels": 8,
}  # fmt: skip

torch.manual_seed(0)
config = ParakeetTDTConfig(
    encoder_config=ENCODER, vocab_size=len(NAMES), blank_token_id=BLANK, decoder_hidden_size=16
)
model = ParakeetForTDT(config).eval().requires_grad_(False)
for name, values in model.state_dict().items():
    if values.is_floating_point():
        values.normal_(0, 1.5 * values[0].numel() ** -0.5 if values.ndim > 1 else 0.2)
        if name.endswith("running_var") or ("norm" in name and name.endswith("weight")):
            values.abs_().add_(0.8)
model.joint.head.bias[BLANK] += 2
model.generation_config.decoder_start_token_id = BLANK
model.generation_config.suppress_tokens = list(range(len(NAMES), len(NAMES) + 5))
model.save_pretrained(HERE / "tiny")
numbers = {name: number for number, name in enumerate(NAMES)}
tokenizer = Tokenizer(models.BPE(numbers, [("▁", c) for c in "aeioust"], unk_token="<unk>"))
tokenizer.pre_tokenizer = pre_tokenizers.Metaspace()
tokenizer.save(str(HERE / "tiny/tokenizer.json"), pretty=False)

samples, rate = soundfile.read(HERE.parent / "speech/jam.flac", dtype="float32")
inputs = ParakeetFeatureExtractor(feature_size=32)(samples, sampling_rate=rate, return_tensors="pt")
features = inputs.input_features[0, : inputs.attention_mask.sum()]
encoded = model.encoder(**inputs)
frames = model.encoder_projector(encoded.last_hidden_state)[0, : encoded.attention_mask.sum()]
tokens = model.generate(**inputs, max_new_tokens=500).sequences[0, 1:]
np.savez_compressed(HERE / "expected.npz", features=features, frames=frames, tokens=tokens)
