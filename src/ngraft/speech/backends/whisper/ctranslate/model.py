"""A converted Whisper model, as a runtime."""

import math
import os
from collections.abc import Sequence
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from ngraft.errors import NgraftError
from ngraft.speech.backends.whisper.runtime import MAX_POSITIONS, Beam, Forced
from ngraft.speech.backends.whisper.tokens import SECONDS_PER_STAMP, Tokens, language_named
from ngraft.speech.decoding.registry import Setup
from ngraft.util.arrays import Array
from ngraft.util.threads import available_cores

# The oldest release that serves, and the first that may not.
VERSIONS = {"faster-whisper": ((1, 2), (2,)), "ctranslate2": ((4, 6), (5,))}
FEATURES_PER_SECOND = 100
FEWEST_FEATURES = 16  # times are not always wanted, but `align` always finds some
LOWEST_PROBABILITY = 1e-30
MAX_THREADS = 8


def require_faster_whisper() -> None:
    for package, (oldest, too_new) in VERSIONS.items():
        try:
            found = version(package)
        except PackageNotFoundError:
            raise NgraftError(f"This needs {package}. Install ngraft[faster-whisper].") from None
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
        try:
            [found] = self._network.align(self._encoded, list(opening), [list(text)], features)
        except RuntimeError as error:
            if "alignment_heads" not in str(error):
                raise
            raise NgraftError(
                f"{self._tokens.name}: an old CTranslate2 converted it, and it cannot align. "
                "Convert it again."
            ) from None
        logps = [math.log(max(chance, LOWEST_PROBABILITY)) for chance in found.text_token_probs]
        first_frames = dict(reversed(found.alignments)) if seconds else {}
        return Forced(
            logps, [first_frames[n] * SECONDS_PER_STAMP for n in range(len(first_frames))]
        )


class CTranslateRuntime:
    def __init__(self, setup: Setup) -> None:
        require_faster_whisper()
        from faster_whisper import WhisperModel

        name = setup.acoustic or ""
        if Path(name).is_dir():
            _check_folder(Path(name))
        try:
            self._whisper = WhisperModel(
                name,
                device=setup.device,
                compute_type=setup.compute_type or _usual_compute_type(setup.device),
                cpu_threads=setup.threads or _usual_threads(),
                revision=setup.revision,
            )
        except Exception as error:  # the hub's client, CTranslate2 and the tokenizer have their own
            cause = str(error).strip().partition("\n")[0][:300]
            raise NgraftError(
                f"{name}: faster-whisper cannot load it ({cause}). Check the name or folder, "
                "--device and --compute-type."
            ) from error
        self.tokens = Tokens(self._whisper.hf_tokenizer, name)

    def encode(self, samples: Array) -> CTranslateWindow:
        from faster_whisper.audio import pad_or_trim

        features = pad_or_trim(self._whisper.feature_extractor(samples)[:, :-1])
        return CTranslateWindow(self._whisper.model, self.tokens, self._whisper.encode(features))


def _usual_threads() -> int:
    """Return the cores, or 0 to let CTranslate2 obey the limit of Snakemake or the user."""
    return 0 if os.environ.get("OMP_NUM_THREADS") else min(available_cores(), MAX_THREADS)


def _usual_compute_type(device: str) -> str:
    import ctranslate2

    on_gpu = device == "cuda" or (device == "auto" and ctranslate2.get_cuda_device_count())
    return "auto" if on_gpu else "int8"


def _check_folder(folder: Path) -> None:
    """Refuse a folder for which faster-whisper would guess a tokenizer, or name no remedy."""
    for name in ("model.bin", "tokenizer.json"):
        if not (folder / name).is_file():
            raise NgraftError(
                f"{folder}: it has no {name}. Make it with ct2-transformers-converter --copy_files "
                "tokenizer.json preprocessor_config.json, or use whisper:<folder>."
            )
