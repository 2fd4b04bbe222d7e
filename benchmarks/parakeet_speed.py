"""Parakeet with a model and 1,000 terms, beside its peers: whole processes on two cores."""

import os
import sys
import time
from pathlib import Path

from common import NGRAFT, Cost, Targets, measure, parser, script
from figures import record
from whisper_common import adapted, converted, errors_of, kaldi_table

PEERS = Path(__file__).with_name("parakeet_peers.py")
HEADER = ["Speech, program", "Seconds", "Peak MB", "WER %", "ngraft's time over this"]
# Each peer, and the most of its time that ngraft may take.
SETS = {
    "medical": {"onnx-asr, float32": 0.5, "onnx-asr, int8": None, "faster-whisper base, int8": 0.6},
    "printing": {"onnx-asr, float32": 0.5},
    "names": {"sherpa-onnx, int8, hotwords": None},
}


def files_of(audio: Path) -> list[Path]:
    return [audio / name for name in kaldi_table((audio / "wav.scp").read_text()).values()]


def row(name: str, cost: Cost, ours: Cost, audio: Path) -> list[str]:
    lines = kaldi_table(cost.output)
    ids = kaldi_table((audio / "wav.scp").read_text())
    texts = {key: lines.get(Path(file).stem, "") for key, file in ids.items()}
    figures = f"{cost.seconds:.0f}", f"{cost.megabytes:.0f}", f"{errors_of(audio, texts).wer:.2f}"
    return [name, *figures, f"{ours.seconds / cost.seconds:.2f}"]


def search_share(model: Path, terms: Path, audio: Path) -> float:
    """Return the time of all that follows the encoder, over the encoder's."""
    import ngraft

    decoder = ngraft.load_decoder("parakeet", model, terms=terms, threads=1)
    encode, encoding = decoder.model.encode, []

    def timed(samples):
        started = time.process_time()
        frames = encode(samples)
        encoding.append(time.process_time() - started)
        return frames

    decoder.model.encode = timed
    started = time.process_time()
    decoder.transcribe(audio)
    return (time.process_time() - started) / sum(encoding) - 1


def main() -> None:
    arguments = parser(__doc__, "data", "web", "work")
    arguments.add_argument("--sets", nargs="*", default=[*SETS], choices=SETS)
    given = arguments.parse_args()
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    os.environ["HOTWORDS"] = str(terms := given.data / "domains/names/terms.txt")
    if not (graphs := given.work / "peers").exists():
        script(PEERS.name, "export", graphs)
    targets = Targets()

    def transcribed(model: str, *files: Path) -> Cost:
        options = "--decoder", "parakeet", "--terms", terms, "--model", adapted(given, model)
        return measure(*NGRAFT, "transcribe", *files, *options)

    interview = files_of(given.data / "domains/medical/audio")[0]
    parts = {}
    for seconds in (3, 3, 40, 400):  # the first warms the caches
        part = given.work / f"first-{seconds}.wav"
        measure("ffmpeg", "-y", "-i", interview, "-t", seconds, part)
        parts[seconds] = transcribed("medical", part)
    rows = [[f"{s} s", f"{c.seconds:.1f}", f"{c.megabytes:.0f}"] for s, c in parts.items()]
    record("parakeet-lengths", ["Audio", "Seconds", "Peak MB"], rows)
    targets.at_most("a 3 s clip, seconds", parts[3].seconds, 3)
    targets.at_most("a 3 s clip, MB", parts[3].megabytes, 1300)
    targets.at_most("ten times the audio", parts[400].seconds / parts[40].seconds, 10)
    costs = {}
    for name in given.sets:
        files = files_of(given.data / "domains" / name / "audio")
        costs[name, "ngraft"] = transcribed("printing" if name == "printing" else "medical", *files)
        for peer in SETS[name]:
            folder = converted(given.work, "base") if "whisper" in peer else graphs
            costs[name, peer] = measure(sys.executable, PEERS, peer, folder, *files)
    for (name, peer), cost in costs.items():  # only now, since scoring makes this process large
        ours, audio = costs[name, "ngraft"], given.data / "domains" / name / "audio"
        record("parakeet-speed", HEADER, [row(f"{name.title()}, {peer}", cost, ours, audio)])
        if most := SETS[name].get(peer):
            targets.at_most(f"{name}, time over {peer}", ours.seconds / cost.seconds, most)
    share = search_share(adapted(given, "medical"), terms, given.work / "first-40.wav")
    targets.at_most("the search and the terms, over the encoder", share, 0.25)
    targets.finish()


if __name__ == "__main__":
    main()
