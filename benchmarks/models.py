"""Train, mix and prune beside lmplz and SRILM's ngram, which must be on PATH."""

from pathlib import Path

from common import LMPLZ, NGRAFT, Targets, base_model, best_of_two, english_corpus, json_of, parser
from figures import record

# Our command, the peer's, and the limits on the ratios of time and of memory.
JOBS = {
    "train": ("train english.txt", LMPLZ, 0.45, 1.0),
    "mix": (
        "mix en.arpa train.arpa --weights 0.5,0.5",
        "ngram -unk -lm en.arpa -mix-lm train.arpa -write-lm",
        0.25,
        1.5,
    ),
    "prune": (
        "prune train.arpa --threshold 1e-8",
        "ngram -unk -lm train.arpa -prune 1e-8 -write-lm",
        0.3,
        2.0,
    ),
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
    folders, targets = parser(__doc__, "data", "web", "work").parse_args(), Targets()
    work, text = folders.work, folders.data / "domains/printing/dev.txt"
    base_model(folders.data, work, "en")
    english_corpus(folders.web, work)
    for job, (ours, theirs, time_limit, memory_limit) in JOBS.items():
        own = best_of_two(*NGRAFT, *ours.split(), "-o", f"{job}.arpa", cwd=work)
        peer = best_of_two(*theirs.split(), "peer.arpa", cwd=work)
        ratios = f"{own.seconds / peer.seconds:.2f}", f"{own.megabytes / peer.megabytes:.2f}"
        record(
            "models",
            ["Job", "ngraft", "Peer", "Time ratio", "Memory ratio"],
            [[job, own, peer, *ratios]],
        )
        targets.at_most("  time ratio", own.seconds / peer.seconds, time_limit)
        targets.at_most("  memory ratio", own.megabytes / peer.megabytes, memory_limit)
        compare(targets, work / f"{job}.arpa", work / "peer.arpa", text)
    targets.finish()


if __name__ == "__main__":
    main()
