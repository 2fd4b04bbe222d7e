"""Aligning the printing domain's joined recordings with their book: agreement, time and memory."""

import difflib
from pathlib import Path

import numpy as np
import soundfile
from common import NGRAFT, Targets, measure, parser
from figures import record

RATE, COPIES = 16000, 11


def read_ctm(path: Path, offsets: dict[str, float]) -> tuple[list[str], np.ndarray]:
    rows = [line.split() for line in path.read_text().splitlines() if "<unk>" not in line]
    starts = np.array([offsets.get(row[0], 0) + float(row[2]) for row in rows])
    lengths = np.array([float(row[3]) for row in rows])
    return [row[4] for row in rows], np.column_stack([starts, starts + lengths])


def main() -> None:
    arguments = parser(__doc__, "data", "work")
    arguments.add_argument("--decoder", help="measure only the agreement, with this decoder")
    given, targets = arguments.parse_args(), Targets()
    work, book = given.work, given.data / "alignment/printing/book.txt"
    clips = {
        p.stem: soundfile.read(p, dtype="int16")[0]
        for p in sorted(given.data.glob("domains/printing/audio/*.flac"))
    }
    offsets = dict(zip(clips, np.cumsum([0, *map(len, clips.values())]) / RATE, strict=False))
    for name, copies in (("short", 1), ("long", COPIES)):
        with soundfile.SoundFile(work / f"{name}.flac", "w", RATE, 1) as sound:
            for clip in [*clips.values()] * copies:
                sound.write(clip)
        (work / f"{name}.txt").write_text(book.read_text() * copies)
    align = [*NGRAFT, "align", "--decoder", given.decoder or "pocketsphinx"]
    measure(*NGRAFT, "g2p", book)  # trains the G2P model, which is done once
    short = measure(*align, "short.flac", "short.txt", "-o", "short.ctm", cwd=work)
    said, due = read_ctm(book.with_name("words.ctm"), offsets)
    words, times = read_ctm(work / "short.ctm", {})
    blocks = difflib.SequenceMatcher(None, said, words, autojunk=False).get_matching_blocks()
    errors = np.concatenate([abs(due[a : a + n] - times[b : b + n]) for a, b, n in blocks])
    unknown = book.with_name("words.ctm").read_text().count("<unk>")
    targets.at_least("coverage, %", 100 * len(errors) / len(said), 97)
    targets.at_most("stray words", max(len(words) - len(errors) - unknown, 0), 25)
    targets.at_most("mean error, ms", 1000 * errors.mean(), 25)
    targets.at_least("within 50 ms, %", 100 * (errors <= 0.0501).mean(), 92)
    row = [
        given.decoder or "pocketsphinx",
        f"{len(errors) / len(said):.1%}",
        max(len(words) - len(errors) - unknown, 0),
        f"{1000 * errors.mean():.1f} ms",
        f"{(errors <= 0.0501).mean():.1%}",
    ]
    record(
        "align",
        [
            "Decoder",
            "Words aligned",
            "Stray words",
            "Mean error of a word boundary",
            "Within 50 ms",
        ],
        [row],
    )
    if not given.decoder:
        sphinx = "--decoder", "pocketsphinx"
        plain = measure(*NGRAFT, "transcribe", "short.flac", *sphinx, cwd=work).seconds
        targets.at_most(f"time ({short.seconds:.0f} s) over decoding", short.seconds / plain, 0.5)
        long = measure(*align, "long.flac", "long.txt", "-o", "long.ctm", cwd=work)
        targets.at_most("two hours over 11 minutes, time", long.seconds / short.seconds, 12)
        targets.at_most("  memory, MB", long.megabytes, 1000)
        aligned = len(read_ctm(work / "long.ctm", {})[0])
        targets.at_least(
            "  words aligned, over the copies' sum", aligned / COPIES / len(words), 0.99
        )
    targets.finish()


if __name__ == "__main__":
    main()
