"""ngraft beside what a user would pick instead, on the same recordings and on one core."""

import argparse
import os
import sys
from pathlib import Path

import numpy as np
import soundfile
from common import NGRAFT, Cost, measure, parser, script
from figures import record
from glossary import files_of, rare_words, term_errors
from parakeet_speed import PEERS
from whisper_common import adapted, cleaner, converted, errors_of, kaldi_table

HEADER = ["Speech and program", "WER %", "Errors on listed words, %", "Seconds"]
# The speech's description and model. The sentences of Common Voice have no common subject.
SETS = {
    "printing": ("An essay on printing", "printing"),
    "names": ("Sentences with names", None),
    "medical": ("Medical interviews", "medical"),
}
PROGRAMS = {
    "ngraft": None,
    "stock Parakeet": "onnx-asr, float32",
    "Whisper turbo with hotwords": "faster-whisper turbo, hotwords",
}
FUSE = {
    "Whisper turbo": "faster-whisper turbo",
    "Whisper turbo with `fuse`": "faster-whisper turbo, fused",
}
PAUSE_SECONDS = 0.5


def joined(audio: Path, folder: Path) -> Path:
    """Join a set's clips into one recording, since Whisper pays for 30 s however short a clip."""
    if not (folder / "text").exists():
        folder.mkdir(parents=True, exist_ok=True)
        files, said = files_of(audio), kaldi_table((audio / "text").read_text())
        parts = []
        for file in files.values():
            samples, rate = soundfile.read(file, dtype="float32")
            parts += [samples, np.zeros(int(PAUSE_SECONDS * rate), np.float32)]
        soundfile.write(folder / "all.flac", np.concatenate(parts), rate)
        (folder / "text").write_text(f"all {' '.join(said[key] for key in files)}\n")
    return folder


def said_terms(terms: Path, audio: Path) -> Path:
    """Whisper's prompt holds 223 tokens, so its hotwords are only the terms that are said."""
    clean = cleaner("en")
    said = f" {clean((audio / 'text').read_text())} "
    lines = [term for term in terms.read_text().splitlines() if f" {clean(term)} " in said]
    (path := audio / "hotwords.txt").write_text("\n".join(lines))
    return path


def transcribed(given: argparse.Namespace, peer: str | None, name: str, terms: Path) -> Cost:
    audio, model = given.work / "joined" / name, SETS[name][1] and adapted(given, SETS[name][1])
    if not peer:
        options = "--decoder", "parakeet", "--terms", terms, *["--model", model] * bool(model)
        return measure(*NGRAFT, "transcribe", audio / "all.flac", *options)
    if "whisper" in peer:
        weights = converted(given.work, "large-v3-turbo")
    elif not (weights := given.work / "peers").exists():
        script(PEERS.name, "export", weights)
    os.environ.update(HOTWORDS=str(said_terms(terms, audio)), TERMS=str(terms), MODEL=str(model))
    return measure(sys.executable, PEERS, peer, weights, audio / "all.flac")


def main() -> None:
    arguments = parser(__doc__, "data", "web", "work")
    arguments.add_argument("--sets", nargs="+", default=[*SETS], choices=SETS)
    programs = PROGRAMS | FUSE
    arguments.add_argument("--programs", nargs="+", default=[*programs], choices=programs)
    given = arguments.parse_args()
    os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])
    for name in given.sets:
        clips = given.data / "domains" / name / "audio"
        terms = clips.parent / "terms.txt" if name == "names" else rare_words(clips, given.work)
        audio = joined(clips, given.work / "joined" / name)
        for program in (p for p in given.programs if p in PROGRAMS or name == "printing"):
            cost = transcribed(given, programs[program], name, terms)
            (audio / f"{program}.txt").write_text(cost.output)
            texts = kaldi_table(cost.output)
            errors, listed = errors_of(audio, texts), term_errors(audio, texts, terms)
            print(f"{errors}, {listed.listed_words} listed; {listed.false} false terms")
            cells = f"{errors.wer:.1f}", f"{listed.listed_wer:.1f}", f"{cost.processor_seconds:.0f}"
            table = "headline" if program in PROGRAMS else "turbo"
            record(table, HEADER, [[f"{SETS[name][0]}: {program}", *cells]])


if __name__ == "__main__":
    main()
