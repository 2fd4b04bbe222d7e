"""Train, mix and prune beside lmplz and SRILM's ngram, which must be on PATH."""

from pathlib import Path

from common import (
    LMPLZ,
    NGRAFT,
    Targets,
    base_model,
    best_of_two,
    english_corpus,
    json_of,
    measure,
    parser,
    script,
)
from figures import record

LARGE_WORDS = 45_000_000
MIX = (
    "mix en.arpa {0}.arpa --weights 0.5,0.5",
    "ngram -unk -lm en.arpa -mix-lm {0}.arpa -write-lm",
)
PRUNE = "prune {0}.arpa --threshold 1e-8", "ngram -unk -lm {0}.arpa -prune 1e-8 -write-lm"
# Our command, the peer's, their model, and the limit on the ratio of times.
JOBS = {
    "train": ("train english.txt", LMPLZ, "", 0.45),
    "mix": (*MIX, "english", 0.25),
    "prune": (*PRUNE, "english", 0.3),
    "mix, large": (*MIX, "generated", 0.25),
    "prune, large": (*PRUNE, "generated", 0.3),
}


def compare(targets: Targets, ours: Path, theirs: Path, text: Path) -> None:
    def size(path: Path) -> int:
        with path.open() as lines:
            return sum(
                int(line.partition("=")[2])
                for line in lines.readlines(200)
                if line.startswith("ngram ")
            )

    own, peer = (json_of(*NGRAFT, "ppl", path, text)["ppl"] for path in (ours, theirs))
    targets.at_most("  perplexity difference, %", 100 * abs(own / peer - 1), 0.1)
    targets.at_most(
        f"  size difference on {size(ours):,} n-grams, %",
        100 * abs(size(ours) / size(theirs) - 1),
        1,
    )


def main() -> None:
    arguments = parser(__doc__, "data", "web", "work")
    arguments.add_argument("--jobs", nargs="+", default=[*JOBS], choices=JOBS)
    given, targets = arguments.parse_args(), Targets()
    work, text = given.work, given.data / "domains/printing/dev.txt"
    base_model(given.data, work, "en")
    english = english_corpus(given.web, work)
    if not (work / "generated.arpa").exists():
        script("generated.py", "corpus", english, LARGE_WORDS, work / "generated.txt")
        for name in ("english", "generated"):
            measure(*NGRAFT, "train", f"{name}.txt", "-o", f"{name}.arpa", cwd=work)
    for job in given.jobs:
        ours, theirs, model, time_limit = JOBS[job]
        own = best_of_two(*NGRAFT, *ours.format(model).split(), "-o", "ours.arpa", cwd=work)
        peer = best_of_two(*theirs.format(model).split(), "peer.arpa", cwd=work)
        ratios = f"{own.seconds / peer.seconds:.2f}", f"{own.megabytes / peer.megabytes:.2f}"
        record(
            "models",
            ["Job", "ngraft", "Peer", "Time ratio", "Memory ratio"],
            [[job, own, peer, *ratios]],
        )
        targets.at_most("  time ratio", own.seconds / peer.seconds, time_limit)
        targets.at_most("  memory ratio", own.megabytes / peer.megabytes, 1)
        compare(targets, work / "ours.arpa", work / "peer.arpa", text)
    targets.finish()


if __name__ == "__main__":
    main()
