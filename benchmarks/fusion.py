"""Whisper plain and fused. Each part keeps its transcripts in WORK, and is not decoded twice."""

import argparse
import json
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from common import Targets, parser
from figures import record
from whisper_common import Errors, adapted, converted, errors_of

from ngraft import load_decoder
from ngraft.speech.audio.sets import utterances_in

MANDARIN_CLIPS = 100
# The audio, its language, and the models that are fused.
PARTS = {
    "printing": ("printing/audio", "en", ["printing", "printing300", "printing300-s"]),
    "medical": ("medical/audio", "en", ["medical", "medical-s", "printing"]),
    "medical-dev": ("medical/dev-audio", "en", ["medical"]),
    "names": ("names/audio", "en", ["medical"]),
    "czech": ("fish-cs/audio", "cs", ["fish", "fishnone"]),
    "mandarin": (None, "zh", ["mandarin"]),
}

LABELS = {
    ("medical", "medical"): "Medical interviews, test",
    ("medical-dev", "medical"): "Medical interviews, dev",
    ("printing", "printing"): "Printing, one reader",
    ("czech", "fish"): "Czech dialogue, with a general base model",
    ("czech", "fishnone"): "Czech dialogue, with no base model",
    ("medical", "printing"): "Medical interviews, test, with the printing model",
    ("names", "medical"): "Common Voice sentences, with the medical model",
    ("mandarin", "mandarin"): "100 Mandarin clips of AISHELL-1, by characters",
}


class SharedWindow:
    """A window that answers each question once, for all systems."""

    def __init__(self, window) -> None:
        self.language = cache(window.language)
        self._search = cache(window.search)
        self._force = cache(window.force)

    def search(self, prompt, size, most_tokens):
        return list(self._search(tuple(prompt), size, most_tokens))

    def force(self, opening, text, seconds=0):
        return self._force(tuple(opening), tuple(text), seconds)


class SharedRuntime:
    def __init__(self, runtime) -> None:
        self.tokens = runtime.tokens
        self._window = lru_cache(40)(
            lambda samples: SharedWindow(runtime.encode(np.frombuffer(samples, np.float32)))
        )

    def encode(self, samples):
        return self._window(samples.tobytes())


def mandarin_set(source: Path, folder: Path) -> Path:
    """Split AISHELL's clips, so that no test sentence is in the seed or the dev text."""
    texts = sorted(source.glob("*.txt"))
    clips = {path.with_suffix(".wav"): path.read_text("utf-8-sig").strip() for path in texts}
    lines = list(dict.fromkeys(clips.values()))
    test = [(path, text) for path, text in clips.items() if text in lines[::4]]
    test = test[:: max(len(test) // MANDARIN_CLIPS, 1)][:MANDARIN_CLIPS]
    rest = [line for line in lines if line not in dict(test).values()]
    folder.mkdir(exist_ok=True)
    (folder / "wav.scp").write_text("".join(f"{path.stem} {path}\n" for path, _ in test))
    (folder / "text").write_text("".join(f"{path.stem} {text}\n" for path, text in test))
    (folder / "dev.txt").write_text("\n".join(rest[::5]))
    (folder / "seed.txt").write_text("\n".join(line for line in rest if line not in rest[::5]))
    return folder


def measure_part(given: argparse.Namespace, part: str) -> dict[str, Errors]:
    where, language, models = PARTS[part]
    models = models[:1] if given.first_model else models
    audio = (
        given.data / "domains" / where if where else mandarin_set(given.mandarin, given.work / part)
    )
    path = given.work / f"{given.runtime}-{given.size}-{part}.json"
    if not path.exists():
        is_torch = given.runtime == "whisper"
        source = f"openai/whisper-{given.size}" if is_torch else converted(given.work, given.size)
        folders = {"plain": None} | {name: adapted(given, name) for name in models}
        name = f"{given.runtime}:{source}"
        decoders = {key: load_decoder(name, f, language=language) for key, f in folders.items()}
        shared = SharedRuntime(decoders["plain"].runtime)
        texts = {key: {} for key in decoders}
        for utterance in utterances_in([audio]):
            for key, decoder in decoders.items():
                decoder.runtime = shared
                texts[key][utterance.id] = decoder.transcribe(utterance.clip).text
        path.write_text(json.dumps(texts, ensure_ascii=False))
    found = {k: errors_of(audio, own, language) for k, own in json.loads(path.read_text()).items()}
    for key, errors in found.items():
        print(f"{part}, {key}: {errors}", flush=True)
    plain = found["plain"]
    rows = (
        [LABELS[part, name], f"{plain.words:,}", plain.cell, errors.cell]
        for name, errors in found.items()
        if (part, name) in LABELS
    )
    record(f"{given.runtime}-{given.size}", ["Speech and model", "Words", "Plain", "Fused"], rows)
    return found


def check(part: str, found: dict[str, Errors], targets: Targets) -> None:
    """Compare whisper-base's figures with their targets."""
    plain = found["plain"]
    wer = {name: errors.wer for name, errors in found.items()}
    if part.startswith("medical"):
        targets.at_most(f"{part}: fused over plain", wer["medical"] / plain.wer, 0.88)
        for kind in ("deletions", "insertions"):
            ratio = getattr(found["medical"], kind) / getattr(plain, kind)
            targets.at_most(f"{part}: {kind} over plain's", ratio, 1.05)
    for unrelated in {"medical": ["printing"], "names": ["medical"]}.get(part, []):
        if unrelated in wer:
            targets.at_most(f"{part}: cost of {unrelated}", wer[unrelated] - plain.wer, 0.3)
    for small in (name for name in wer if name.endswith("-s")):
        targets.at_most(f"{part}: cost of shrinking", wer[small] - wer[small[:-2]], 0.1)
    if part == "printing":
        targets.at_most("printing, fused", wer["printing"], 3.4)
    if part == "czech":
        targets.at_most("Czech, fused", wer["fish"], 50)
        targets.at_most("Czech, no base, over plain", wer.get("fishnone", 0) / plain.wer, 0.95)


def main() -> None:
    arguments = parser(__doc__, "data", "web", "work")
    arguments.add_argument("--parts", nargs="+", default=[*PARTS][:-1], choices=PARTS)
    arguments.add_argument("--runtime", default="whisper", choices=["whisper", "faster-whisper"])
    arguments.add_argument("--size", default="base")
    arguments.add_argument("--first-model", action="store_true", help="leave out the controls")
    arguments.add_argument(
        "--mandarin", type=lambda p: Path(p).resolve(), help="AISHELL's .wav and .txt files"
    )
    given = arguments.parse_args()
    if "mandarin" in given.parts and not given.mandarin:
        arguments.error("Give --mandarin.")
    targets = Targets()
    for part in given.parts:
        found = measure_part(given, part)
        if given.size == "base":
            check(part, found, targets)
    targets.finish()


if __name__ == "__main__":
    main()
