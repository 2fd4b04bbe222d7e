"""`ngraft combine` against its best input and NIST's rover (Debian's sctk), on Earnings-21.

FOLDER is earnings21/ of revdotcom/speech-datasets. It needs jiwer. Words are compared in lower
case, with no further normalising, and neither program is given times.
"""

import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

import jiwer
from common import NGRAFT, Cost, Targets, measure, parser
from figures import record

SYSTEMS = ("amazon", "google", "microsoft", "speechmatics", "rev/espnet/nlp", "rev/kaldi/nlp")
PHRASE_WORDS, PIECE_WORDS = 6, 150


def words_in(path: Path) -> list[str]:
    tokens = (line.partition("|")[0] for line in path.read_text().splitlines()[1:])
    text = " ".join(token for token in tokens if not token.startswith("<"))
    return re.findall(r"[\w']+", text.lower())


def wer(said: list[list[str]], heard: list[list[str]]) -> float:
    return round(100 * jiwer.wer(*([" ".join(w) for w in side] for side in (said, heard))), 2)


def pieces(systems: list[list[str]]) -> Iterator[list[list[str]]]:
    """Cut at phrases that every system has once. On a whole call, rover needs over 16 GB."""
    places = []
    for words in systems:
        phrases = [tuple(words[n : n + PHRASE_WORDS]) for n in range(len(words))]
        counts = Counter(phrases)
        places.append({phrase: n for n, phrase in enumerate(phrases) if counts[phrase] == 1})
    starts = [0] * len(systems)
    for phrase in places[0]:
        cuts = [each.get(phrase, 0) for each in places]
        sizes = [cut - start for start, cut in zip(starts, cuts, strict=True)]
        if min(sizes) >= PIECE_WORDS and max(sizes) < 2 * min(sizes):
            yield [words[a:b] for words, a, b in zip(systems, starts, cuts, strict=True)]
            starts = cuts
    yield [words[start:] for words, start in zip(systems, starts, strict=True)]


def by_rover(systems: list[list[str]], work: Path) -> list[str]:
    inputs = []
    for number, words in enumerate(systems):
        lines = (f"call A {n / 100:.2f} 0.01 {word} 1.0\n" for n, word in enumerate(words))
        (path := work / f"{number}.ctm").write_text("".join(lines))
        inputs += ["-h", path, "ctm"]
    measure("sctk", "rover", *inputs, "-o", work / "rover.ctm", "-m", "meth1", "-f", 0)
    return [line.split()[4] for line in (work / "rover.ctm").read_text().splitlines()]


def by_ngraft(calls: list[list[list[str]]], work: Path) -> tuple[list[list[str]], Cost]:
    paths = [work / f"{number}.txt" for number in range(len(calls[0]))]
    for number, path in enumerate(paths):
        path.write_text("".join(f"call{n} {' '.join(c[number])}\n" for n, c in enumerate(calls)))
    cost = measure(*NGRAFT, "combine", *paths, "--format", "kaldi", "-o", work / "voted.txt")
    return [line.split()[1:] for line in (work / "voted.txt").read_text().splitlines()], cost


def main() -> None:
    arguments = parser(__doc__, "work")
    arguments.add_argument("folder", type=Path)
    arguments.add_argument("--systems", type=int, nargs="+", default=[3, 5])
    arguments.add_argument("--no-rover", action="store_true")
    given, targets, rows = arguments.parse_args(), Targets(), []
    references = sorted(given.folder.glob("transcripts/nlp_references/*.nlp"))
    said = list(map(words_in, references))
    heard = {
        s: [words_in(given.folder / "output" / s / r.name) for r in references] for s in SYSTEMS
    }
    single = dict(sorted(((s, wer(said, heard[s])) for s in SYSTEMS), key=lambda pair: pair[1]))
    print(single)
    for count in given.systems:
        calls = [list(call) for call in zip(*(heard[s] for s in [*single][:count]), strict=True)]
        ours, cost = by_ngraft(calls, given.work)
        targets.at_most(f"{count} systems", wer(said, ours), min(single.values()) - 0.01)
        rover = None
        if not given.no_rover:
            theirs = [[w for p in pieces(call) for w in by_rover(p, given.work)] for call in calls]
            targets.at_most("  points behind rover", wer(said, ours) - wer(said, theirs), 0.2)
            rover = f"{wer(said, theirs):.1f}"
        rows.append([count, f"{wer(said, ours):.1f}", rover, cost])
    record("voting", ["Best systems", "ngraft", "NIST's `rover`", "ngraft's time and memory"], rows)
    targets.finish()


if __name__ == "__main__":
    main()
