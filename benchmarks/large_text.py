"""Train on 300 million generated words within 2 GB, beside lmplz, which must be on PATH."""

import os
import subprocess
from pathlib import Path

from common import NGRAFT, Targets, english_corpus, measure, parser, script
from figures import record

WORDS = 300_000_000
SAMPLED = "^ngram |(paper|ating)(\t|$)"


def sample(arpa: Path) -> dict[str, list[float]]:
    """The header's counts and a share of the n-grams. The two files list them in other orders."""
    command = ["grep", "-E", SAMPLED, str(arpa)]
    lines = subprocess.check_output(
        command, text=True, env=os.environ | {"LC_ALL": "C"}
    ).splitlines()
    rows = (["0", line] if line.startswith("ngram ") else line.split("\t") for line in lines)
    return {words: [float(logp), float([*rest, 0][0])] for logp, words, *rest in rows}


def main() -> None:
    folders, targets = parser(__doc__, "web", "work").parse_args(), Targets()
    work = folders.work
    if not (text := work / "large.txt").exists():
        script("generated.py", "corpus", english_corpus(folders.web, work), WORDS, text)
    ours, theirs = work / "large.arpa", work / "large-peer.arpa"
    own = measure(*NGRAFT, "train", text, "--memory", "2G", "-o", ours)
    # The copies leave no rare words, so both use the fallback discounts for unigrams.
    peer = measure(
        "lmplz", "-o", 3, "-S", "2G", "--discount_fallback", "--text", text, "--arpa", theirs
    )
    record(
        "large-text",
        ["Command", "Time and memory"],
        [["`ngraft train --memory 2G`", own], ["`lmplz -S 2G`", peer]],
    )
    targets.at_most("time ratio", own.seconds / peer.seconds, 1)
    targets.at_most("memory, MB", own.megabytes, 2048)
    found, expected = sample(ours), sample(theirs)
    print(*(line for line in found if line.startswith("ngram ")), sep="; ")
    unmatched = found.keys() ^ expected.keys()
    targets.at_most(f"of {len(found):,} sampled lines, not in both", len(unmatched), 0)
    pairs = (zip(found[key], expected[key], strict=True) for key in found.keys() & expected.keys())
    targets.at_most("largest difference", max(abs(a - b) for p in pairs for a, b in p), 1e-5)
    ours.unlink()
    theirs.unlink()
    targets.finish()


if __name__ == "__main__":
    main()
