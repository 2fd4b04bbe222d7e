"""Learnt phone models: phone times on the printing clips, and Czech by its letters alone."""

import difflib
import json
from pathlib import Path

import numpy as np
import soundfile
from common import NGRAFT, Targets, measure, parser
from figures import record


def clips_of(folder: Path) -> tuple[list[Path], list[str], dict[str, float]]:
    text, files = (
        dict(line.split(maxsplit=1) for line in (folder / name).read_text().splitlines())
        for name in ("text", "wav.scp")
    )
    paths = [folder / files[name] for name in text]
    starts = np.cumsum([0, *(soundfile.info(path).duration for path in paths)])
    return paths, list(text.values()), dict(zip(text, starts, strict=False))


def aligned(work: Path, *arguments: object) -> dict:
    cost = measure(*NGRAFT, "align", *arguments, "-o", work / "aligned.json")
    print(f"{arguments[-1]}: {cost.seconds:.0f} s, {cost.megabytes:.0f} MB", flush=True)
    return json.loads((work / "aligned.json").read_text())


def phone_errors(alignment: dict, reference: Path, starts: dict[str, float]) -> np.ndarray:
    """Of both ends of the phones that both have, in seconds."""
    rows = [line.split() for line in reference.read_text().splitlines()]
    due = np.array([starts[r[0]] + float(r[2]) + np.array([0, float(r[3])]) for r in rows])
    phones = [phone for word in alignment["words"] for phone in word["phones"]]
    times = np.array([(phone["start"], phone["end"]) for phone in phones])
    names = [row[4].rstrip("012") for row in rows], [phone["text"] for phone in phones]
    blocks = difflib.SequenceMatcher(None, *names, autojunk=False).get_matching_blocks()
    return np.concatenate([abs(due[a : a + n] - times[b : b + n]) for a, b, n in blocks])


def boundaries_right(alignment: dict, lines: list[str], starts: list[float]) -> list[float]:
    """The share of joints within 0.5 s of the next clip's text, and of the middle of the pause."""
    spans = [s for s in alignment["words"] or alignment["sentences"] if s["start"] is not None]
    places = np.cumsum([len(line) + 1 for line in lines[:-1]])
    after = np.searchsorted([span["characters"][0] for span in spans], places)
    pauses = np.array([(spans[n - 1]["end"], spans[n]["start"]) for n in after])
    return [100 * np.mean(abs(at - starts[1:]) <= 0.5) for at in (pauses[:, 1], pauses.mean(1))]


def main() -> None:
    arguments = parser(__doc__, "data", "work")
    arguments.add_argument("--czech", default="audio", choices=["audio", "dev-audio"])
    arguments.add_argument("--only-czech", action="store_true")
    given, targets, rows = arguments.parse_args(), Targets(), []
    paths, lines, starts = clips_of(given.data / "domains/fish-cs" / given.czech)
    (text := given.work / "czech.txt").write_text("\n".join(lines))
    for method in ("pauses", "trained"):
        alignment = aligned(given.work, *paths, text, "-l", "cs", "--method", method)
        right, middles = boundaries_right(alignment, lines, list(starts.values()))
        row = f"{given.czech}, {method}", f"{right:.1f}%", f"{middles:.1f}%"
        record(
            "czech-joints",
            ["Clips and method", "Near the next clip's start", "Near the pause's middle"],
            [row],
        )
    targets.at_least("Czech boundaries within 0.5 s, %", right, 95)
    if given.only_czech:
        targets.finish()
    paths, _, starts = clips_of(given.data / "domains/printing/audio")
    book = given.data / "alignment/printing/book.txt"
    for method in ("model", "trained"):
        alignment = aligned(given.work, *paths, book, "--method", method)
        errors = phone_errors(alignment, book.with_name("phones.ctm"), starts)
        near = errors <= 0.0501
        figures = 1000 * errors.mean(), 100 * near.mean()
        rows.append([method, *(round(figure, 1) for figure in figures)])
    record("phones", ["Method", "Mean error, ms", "Within 50 ms, %"], rows)
    targets.at_most("mean error, ms", rows[1][1], 24)
    targets.at_least("within 50 ms, %", rows[1][2], 83)
    targets.finish()


if __name__ == "__main__":
    main()
