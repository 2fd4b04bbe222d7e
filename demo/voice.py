"""Synthetic speech from a Piper voice, with its noise off so that runs repeat."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import soundfile
import soxr
from huggingface_hub import hf_hub_download
from piper import PiperVoice, SynthesisConfig

VOICE = "en/en_US/ljspeech/medium/en_US-ljspeech-medium.onnx"
RATE = 16000


def speak(sentences: Mapping[str, str], folder: Path) -> None:
    """Write each sentence as <id>.flac, with its text beside it."""
    model, config = (hf_hub_download("rhasspy/piper-voices", VOICE + end) for end in ("", ".json"))
    voice, steady = PiperVoice.load(model, config), SynthesisConfig(noise_scale=0, noise_w_scale=0)
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in sentences.items():
        chunks = [chunk.audio_float_array for chunk in voice.synthesize(text, steady)]
        samples = soxr.resample(0.7 * np.concatenate(chunks), voice.config.sample_rate, RATE)
        soundfile.write(folder / f"{name}.flac", np.pad(samples, RATE // 5), RATE)
        (folder / f"{name}.txt").write_text(text + "\n", encoding="utf-8")
