"""`fuse` and `transcribe` beside stock faster-whisper, as whole processes with the same threads."""

import argparse
import sys
from pathlib import Path

from common import NGRAFT, Cost, Targets, measure, parser
from figures import record
from whisper_common import adapted, converted, errors_of, kaldi_table

PROGRAM = """
import os, sys
from faster_whisper import WhisperModel

source, threads, model, *files = sys.argv[1:]
whisper = WhisperModel(source, compute_type="int8", cpu_threads=int(threads))
if model:
    import ngraft
    whisper = ngraft.fuse(whisper, model)
for file in files:
    segments, _ = whisper.transcribe(file, language="en")
    print(os.path.splitext(os.path.basename(file))[0], "".join(s.text for s in segments))
"""
# The audio and the model.
PARTS = {
    "medical": ("medical/audio", "medical-s"),
    "medical-dev": ("medical/dev-audio", "medical-s"),
    "printing": ("printing/audio", "printing"),
    "names": ("names/audio", "medical-s"),
}
WAYS = ("stock", "fuse", "transcribe")


def record_cost(label: str, costs: dict[str, float]) -> None:
    ratios = (f"{costs[way] / costs['stock']:.2f}" if way in costs else None for way in WAYS[1:])
    record("stock-cost", ["Divided by stock's", "`fuse`", "`transcribe`"], [[label, *ratios]])


def run_way(given: argparse.Namespace, way: str, model: Path, files: list[Path]) -> Cost:
    source = converted(given.work, given.size)
    if way == "transcribe":
        decoder = "--decoder", f"faster-whisper:{source}", "-j", given.threads
        return measure(given.python, *NGRAFT[1:], "transcribe", *files, "--model", model, *decoder)
    fused = model if way == "fuse" else ""
    return measure(given.python, "-c", PROGRAM, source, given.threads, fused, *files)


def compare(given: argparse.Namespace, part: str, targets: Targets) -> None:
    audio = given.data / "domains" / PARTS[part][0]
    model = adapted(given, PARTS[part][1])
    files = {
        key: audio / name for key, name in kaldi_table((audio / "wav.scp").read_text()).items()
    }
    costs = {}
    wer = {}
    for way in given.ways:
        cost = costs[way] = run_way(given, way, model, list(files.values()))
        (given.work / f"{way}-{given.size}-{part}.txt").write_text(cost.output)
        printed = kaldi_table(cost.output)
        errors = errors_of(audio, {key: printed[file.stem] for key, file in files.items()})
        wer[way] = errors.wer
        print(f"{part}, {way}: {errors}, {cost}", flush=True)
    cells = (f"{wer[way]:.2f}" if way in wer else None for way in WAYS[:2])
    record("stock", ["Whisper and speech", "Stock", "`fuse`"], [[f"{given.size}, {part}", *cells]])
    if part == "medical":
        record_cost(f"Time, whisper-{given.size}", {w: c.seconds for w, c in costs.items()})
        record_cost(f"Memory, whisper-{given.size}", {w: c.megabytes for w, c in costs.items()})
    for way in given.ways[1:]:
        if part == "medical":
            stock = costs["stock"]
            targets.at_most(f"{way}: time over stock", costs[way].seconds / stock.seconds, 1.4)
            targets.at_most(f"{way}: memory", costs[way].megabytes / stock.megabytes, 1.3)
        if given.size != "base":
            continue
        if part.startswith("medical"):
            targets.at_most(f"{way}: WER on {part} over stock", wer[way] / wer["stock"], 0.9)
        elif part == "names":
            targets.at_most(f"{way}: cost on names", wer[way] - wer["stock"], 0.3)
        else:
            targets.at_most(f"{way}: WER on printing", wer[way], 3.5)


def first_word(given: argparse.Namespace, targets: Targets) -> None:
    clip = [Path(__file__).parents[1] / "tests/data/speech/jam.flac"]
    model = adapted(given, "medical-s")
    best = {way: min(run_way(given, way, model, clip).seconds for _ in range(3)) for way in WAYS}
    record_cost("Time to the first word of a 3 s clip", best)
    for way in WAYS[1:]:
        label = f"{way}: first word ({best[way]:.1f} s) over stock ({best['stock']:.1f} s)"
        targets.at_most(label, best[way] / best["stock"], 2)


def main() -> None:
    arguments = parser(__doc__, "data", "web", "work")
    arguments.add_argument("--parts", nargs="+", default=[*PARTS, "first-word"])
    arguments.add_argument("--ways", nargs="+", default=WAYS, choices=WAYS, help="stock first")
    arguments.add_argument("--size", default="base")
    arguments.add_argument("--threads", type=int, default=2)
    arguments.add_argument(
        "--python",
        default=sys.executable,
        help="of a server's install; CTranslate2 loads any PyTorch",
    )
    given = arguments.parse_args()
    targets = Targets()
    for part in given.parts:
        if part == "first-word":
            first_word(given, targets)
        else:
            compare(given, part, targets)
    targets.finish()


if __name__ == "__main__":
    main()
