"""Train, mix and prune beside lmplz and SRILM's ngram, which must be on PATH."""

import shutil
import sys
from pathlib import Path

from common import NGRAFT, Cost, Targets, base_model, domain_config, json_of, measure, parser, run


def race(targets: Targets, job: str, ours: str, theirs: str, limit: float, work: Path) -> Cost:
    """The better of two runs each; the first may have to compile or to warm the disk cache."""
    own, peer = (
        min((measure(*command, cwd=work) for _ in range(2)), key=lambda cost: cost.seconds)
        for command in ([*NGRAFT, *ours.split()], theirs.split())
    )
    print(
        f"{job}: {own.seconds:.1f} s, {own.megabytes:.0f} MB; "
        f"peer {peer.seconds:.1f} s, {peer.megabytes:.0f} MB"
    )
    targets.at_most("  time ratio", own.seconds / peer.seconds, limit)
    targets.at_most("  memory ratio", own.megabytes / peer.megabytes, 3)
    return peer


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
    if not (work / "english.txt").exists():
        measure(sys.executable, Path(__file__).with_name("english_corpus.py"), folders.web, work)
    jobs = {
        "train": ("train english.txt", "lmplz -o 3 -S 1G -T . --text english.txt --arpa", 1),
        "mix": (
            "mix en.arpa train.arpa --weights 0.5,0.5",
            "ngram -unk -lm en.arpa -mix-lm train.arpa -write-lm",
            0.5,
        ),
        "prune": (
            "prune mix.arpa --threshold 1e-8",
            "ngram -unk -lm mix.arpa -prune 1e-8 -write-lm",
            0.5,
        ),
    }
    peers = {}
    for job, (ours, theirs, limit) in jobs.items():
        peers[job] = race(targets, job, f"{ours} -o {job}.arpa", f"{theirs} peer.arpa", limit, work)
        compare(targets, work / f"{job}.arpa", work / "peer.arpa", text)

    # Ten copies with their own vocabularies: ten times the n-grams, which is the worst case.
    with (work / "tenfold.txt").open("w") as tenfold:
        for copy in range(10):
            with (work / "english.txt").open() as lines:
                tenfold.writelines(
                    line.replace(" ", f"{copy} ").replace("\n", f"{copy}\n") for line in lines
                )
    small, large = (
        measure(*NGRAFT, "train", name, "-o", "/dev/null", cwd=work)
        for name in ("english.txt", "tenfold.txt")
    )
    print(f"ten times the text: {large.seconds:.1f} s, {large.megabytes:.0f} MB")
    targets.at_most("  time ratio", large.seconds / small.seconds, 12)
    targets.at_most("  memory ratio", large.megabytes / small.megabytes, 10)
    idle = measure(sys.executable, "-c", "import click").seconds
    targets.at_most("--help over importing click", measure(*NGRAFT, "--help").seconds / idle, 3)

    config = domain_config(folders, "printing")
    run(work, config)  # builds the index and the G2P model
    shutil.rmtree(work / "timed", ignore_errors=True)
    whole = run(work, config | {"output": "timed"})[0].seconds
    targets.at_most(
        f"the printing run ({whole:.0f} s) over lmplz", whole / peers["train"].seconds, 15
    )
    targets.finish()


if __name__ == "__main__":
    main()
