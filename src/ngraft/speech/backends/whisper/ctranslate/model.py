"""A converted Whisper model, as a runtime."""

import logging
import math
from collections.abc import Sequence
from functools import partial
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import numpy as np

from ngraft.errors import NgraftError
from ngraft.speech.backends.hub import cause_of, on_device
from ngraft.speech.backends.whisper.ctranslate.alignment_heads import with_sound_heads
from ngraft.speech.backends.whisper.runtime import MAX_POSITIONS, Beam, Forced
from ngraft.speech.backends.whisper.tokens import SECONDS_PER_STAMP, Tokens, language_named
from ngraft.speech.decoding.registry import Setup
from ngraft.util.arrays import Array
from ngraft.util.hub_revision import downloaded
from ngraft.util.threads import usual_threads

log = logging.getLogger(__name__)
# The oldest release that serves, and the first that may not.
VERSIONS = {"faster-whisper": ((1, 2), (2,)), "ctranslate2": ((4, 6), (5,))}
FEATURES_PER_SECOND = 100
FEWEST_FEATURES = 16  # times are not always wanted, but `align` always finds some
FEATURE_FRAMES = 3000
LOWEST_PROBABILITY = {"cpu": 1e-30, "cuda": 1e-9}  # a GPU's half precision ends at 6e-8
DEVICE_BOUND_TYPES = ("float16", "bfloat16", "int16", "int8_float16", "int8_bfloat16")


def require_faster_whisper() -> None:
    for package, (oldest, too_new) in VERSIONS.items():
        try:
            found = version(package)
        except PackageNotFoundError:
            raise NgraftError(
                f"Whisper needs {package}. Install the extra: "
                "pip install 'ngraft[faster-whisper]', or in a clone, "
                "pip install '.[faster-whisper]'."
            ) from None
        numbers = tuple(int(part) for part in found.split(".")[:2] if part.isdecimal())
        if not oldest <= numbers < too_new:
            wanted = f"{package}>={'.'.join(map(str, oldest))},<{too_new[0]}"
            raise NgraftError(f"ngraft cannot work with {package} {found}. Install '{wanted}'.")


class CTranslateWindow:
    def __init__(self, network: Any, tokens: Tokens, encoded: Any) -> None:
        self._network = network
        self._tokens = tokens
        self._encoded = encoded

    def language(self) -> dict[str, float]:
        [found] = self._network.detect_language(self._encoded)
        return {language_named(token): chance for token, chance in found}

    def search(self, prompt: Sequence[int], size: int, most_tokens: int) -> list[Beam]:
        [found] = self._network.generate(
            self._encoded,
            [list(prompt)],
            beam_size=size,
            num_hypotheses=size,
            # It writes at most half of this length.
            max_length=min(max(2 * most_tokens, len(prompt) + most_tokens), MAX_POSITIONS),
            return_scores=True,
            return_no_speech_prob=True,
        )
        pairs = zip(found.sequences_ids, found.scores, strict=True)
        return [Beam(tokens, score, found.no_speech_prob) for tokens, score in pairs]

    def force(self, opening: Sequence[int], text: Sequence[int], seconds: float = 0) -> Forced:
        features = max(round(seconds * FEATURES_PER_SECOND), FEWEST_FEATURES)
        [found] = self._network.align(self._encoded, list(opening), [list(text)], features)
        lowest = LOWEST_PROBABILITY[self._network.device]
        logps = [math.log(max(chance, lowest)) for chance in found.text_token_probs]
        first_frames = dict(reversed(found.alignments)) if seconds else {}
        return Forced(
            logps, [first_frames[n] * SECONDS_PER_STAMP for n in range(len(first_frames))]
        )


def _folder_of(name: str, revision: str | None) -> Path:
    """Return a model's folder, and download it only if it is not on disk."""
    from faster_whisper import download_model

    if Path(name).is_dir():
        _check_folder(Path(name))
        return Path(name)
    found = downloaded(name, "model.bin", revision)
    if found and (found / "tokenizer.json").exists():
        return found
    return Path(download_model(name, revision=revision))


def _compute_type(asked: str | None, device: str) -> str:
    import ctranslate2

    usual = "auto" if device == "cuda" else "int8"
    if asked in DEVICE_BOUND_TYPES and asked not in ctranslate2.get_supported_compute_types(device):
        log.warning(f"The device {device} cannot compute in {asked}, so it uses {usual}.")
        return usual
    return asked or usual


def _open(folder: Path, setup: Setup, device: str) -> Any:
    from faster_whisper import WhisperModel
    from faster_whisper.feature_extractor import FeatureExtractor

    whisper = WhisperModel(
        str(folder),
        device=device,
        compute_type=_compute_type(setup.compute_type, device),
        cpu_threads=setup.threads or usual_threads(),
    )
    bins = whisper.model.n_mels
    if bins != len(whisper.feature_extractor.mel_filters):  # preprocessor_config.json is missing
        whisper.feature_extractor = FeatureExtractor(feature_size=bins)
    if device == "cuda":
        whisper.encode(np.zeros((bins, FEATURE_FRAMES), np.float32))
    return whisper


class CTranslateRuntime:
    def __init__(self, setup: Setup) -> None:
        require_faster_whisper()
        import ctranslate2

        name = setup.acoustic or ""
        has_gpu = bool(ctranslate2.get_cuda_device_count())
        try:
            with with_sound_heads(_folder_of(name, setup.revision)) as folder:
                self._whisper = on_device(setup.device, has_gpu, partial(_open, folder, setup))
        except NgraftError:
            raise
        except Exception as error:  # the hub's client, CTranslate2 and the tokenizer have their own
            raise NgraftError(
                f"{name}: faster-whisper cannot load it ({cause_of(error)}). Check the name or "
                "folder, --device and --compute-type."
            ) from error
        self.tokens = Tokens(self._whisper.hf_tokenizer, name)

    def encode(self, samples: Array) -> CTranslateWindow:
        from faster_whisper.audio import pad_or_trim

        features = pad_or_trim(self._whisper.feature_extractor(samples)[:, :-1])
        return CTranslateWindow(self._whisper.model, self.tokens, self._whisper.encode(features))


def _check_folder(folder: Path) -> None:
    """Refuse a folder for which faster-whisper would guess a tokenizer, or name no remedy."""
    for name in ("model.bin", "tokenizer.json"):
        if not (folder / name).is_file():
            raise NgraftError(
                f"{folder}: it has no {name}. Make it with ct2-transformers-converter --copy_files "
                "tokenizer.json preprocessor_config.json, or use whisper:<folder>."
            )
