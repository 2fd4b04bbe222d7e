"""F1 of `ngraft find` per clip and query, and the time of further queries against decoding.

The weights were set on the even-numbered clips, in the order of their names.
"""

import json
import os
import re
import shutil
from pathlib import Path

from common import NGRAFT, Targets, measure, parser
from figures import record

REQUIRED = {
    "pocketsphinx": {"coffee": 0.8, "an4": 0.78},
    "ctc:facebook/wav2vec2-base-960h": {"coffee": 0.88, "an4": 0.9},
}


def transcripts(folder: Path) -> dict[str, str]:
    if (folder / "text").exists():
        return dict(line.split(maxsplit=1) for line in (folder / "text").read_text().splitlines())
    orders = json.loads((folder / "labels.json").read_text())
    return {Path(name).stem: "; ".join(order["slots"].values()) for name, order in orders.items()}


def f1(found: set[tuple[str, str]], spoken: set[tuple[str, str]], clips: list[str]) -> float:
    found, spoken = ({pair for pair in pairs if pair[1] in clips} for pairs in (found, spoken))
    return round(2 * len(found & spoken) / (len(found) + len(spoken)), 3)


def search(folder: Path, decoder: str, targets: Targets) -> list[object]:
    regex = (folder / "patterns.txt").exists()
    queries = (folder / ("patterns.txt" if regex else "keywords.txt")).read_text().splitlines()
    command = [*NGRAFT, "find", "--json", "--decoder", decoder, *["--regex"] * regex]
    decoding = measure(*command, queries[0], folder).seconds
    costs = [measure(*command, query, folder) for query in queries]
    hits = [hit for cost in costs for hit in json.loads(cost.output.splitlines()[-1])]
    found, texts = {(hit["query"], Path(hit["file"]).stem) for hit in hits}, transcripts(folder)
    spoken = {(q, clip) for q in queries for clip in texts if re.search(rf"\b({q})\b", texts[clip])}
    clips, slowest = sorted(texts), max(cost.seconds for cost in costs)
    scores = [f1(found, spoken, part) for part in (clips[::2], clips[1::2], clips)]
    targets.at_least(f"{decoder}, {folder.name}: F1", scores[2], REQUIRED[decoder][folder.name])
    targets.at_least("  decoding over the slowest query", decoding / slowest, 10 if regex else 50)
    return [
        f"{decoder}, {folder.name}",
        *(f"{each:.3f}" for each in scores),
        round(decoding / slowest),
    ]


def two_cores_over_one(folder: Path, cache: Path, targets: Targets) -> None:
    costs = []
    for cores in (1, 2):
        shutil.rmtree(cache / "find", ignore_errors=True)
        pinned = ",".join(map(str, sorted(os.sched_getaffinity(0))[:cores]))
        costs.append(measure("taskset", "-c", pinned, *NGRAFT, "find", "--json", "erase", folder))
    one, two = costs
    targets.at_least("first pass, speed of two cores over one", one.seconds / two.seconds, 1.7)
    same = one.output.splitlines()[-1] == two.output.splitlines()[-1]
    targets.at_least("  the same hits", same, 1)


if __name__ == "__main__":
    arguments = parser(__doc__, "data", "work")
    arguments.add_argument("--decoders", nargs="+", default=list(REQUIRED), choices=REQUIRED)
    given, targets = arguments.parse_args(), Targets()
    os.environ["NGRAFT_CACHE"] = str(given.work / "find-cache")
    for part in ("find", "acoustic"):
        shutil.rmtree(given.work / "find-cache" / part, ignore_errors=True)
    rows = [
        search(given.data / "search" / name, decoder, targets)
        for decoder in given.decoders
        for name in REQUIRED[decoder]
    ]
    record(
        "find",
        [
            "Decoder and set",
            "Even clips",
            "Odd clips",
            "All",
            "Speed of a further query, times the first's",
        ],
        rows,
    )
    two_cores_over_one(given.data / "search/an4", given.work / "find-cache", targets)
    targets.finish()
