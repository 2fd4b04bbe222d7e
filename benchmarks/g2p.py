"""Word errors on a random 5% of PocketSphinx's dictionary, beside Phonetisaurus."""

import random
import tempfile
from pathlib import Path

from common import NGRAFT, Targets, measure, parser

from ngraft.speech.lexicon.lexicon import Lexicon, headword, write_lexicon
from ngraft.speech.lexicon.reader import read_lexicon


def wrong(output: str, held_out: Lexicon) -> float:
    """The percentage of words whose first guess is none of their pronunciations."""
    rows = [line.split() for line in output.splitlines() if line.strip()]
    guesses = {headword(word): tuple(phones) for word, *phones in reversed(rows)}
    return (
        100
        * sum(guesses.get(w) not in v for w, v in held_out.entries.items())
        / len(held_out.entries)
    )


def main() -> None:
    arguments = parser(__doc__)
    arguments.add_argument("phonetisaurus", help="the command of PyPI's phonetisaurus package")
    peer, targets = arguments.parse_args().phonetisaurus, Targets()
    entries = read_lexicon("pocketsphinx:en-us").entries
    held_out = Lexicon(
        {w: entries.pop(w) for w in random.Random(0).sample(sorted(entries), len(entries) // 20)}
    )
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        write_lexicon(Lexicon(entries), work / "train.dict", "kaldi")
        (work / "words").write_text("\n".join(held_out.entries))
        ours = measure(
            "env",
            f"NGRAFT_CACHE={work}",
            *NGRAFT,
            "g2p",
            "--lexicon",
            "train.dict",
            "words",
            cwd=work,
        )
        training = measure(peer, "train", "--model", "g2p.fst", "train.dict", cwd=work)
        theirs = measure(peer, "predict", "--model", "g2p.fst", "--", *held_out.entries, cwd=work)
    own, other = wrong(ours.output, held_out), wrong(theirs.output, held_out)
    targets.at_most(f"words wrong: {own:.1f}% against {other:.1f}%, difference", own - other, 2)
    times = f"training and guessing ({ours.seconds:.0f} s) over training ({training.seconds:.0f} s)"
    targets.at_most(times, ours.seconds / training.seconds, 1 / 3)
    targets.finish()


if __name__ == "__main__":
    main()
