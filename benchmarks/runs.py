"""Whole runs on the printing domain, beside lmplz, which must be on PATH."""

import shutil
import sys
from collections import defaultdict
from statistics import median

from common import (
    LMPLZ,
    NGRAFT,
    Targets,
    best_of_two,
    domain_config,
    english_corpus,
    launch,
    measure,
    parser,
)

from ngraft.pipeline.clean import size_of

ROUNDS = 3


def main() -> None:
    folders, targets = parser(__doc__, "data", "web", "work").parse_args(), Targets()
    work, config = folders.work, domain_config(folders, "printing") | {"output": "timed"}
    english_corpus(folders.web, work)
    launch(work, config, "--until", "index", "g2p", "base")  # these are made once, in the cache
    limited = config | {"search": config["search"] | {"budget": 300}}
    runs = [("no budget", config, 9), ("300 pages", limited, 3)]
    seconds = defaultdict[str, list[float]](list)
    # In turns, and by medians: only a short job can fit into a quick spell of the machine.
    for name, settings, _ in runs * ROUNDS:
        shutil.rmtree(work / "timed", ignore_errors=True)
        seconds[name].append(launch(work, settings).seconds)
        seconds["lmplz"].append(measure(*LMPLZ.split(), "peer.arpa", cwd=work).seconds)
    for name, times in seconds.items():
        print(f"{name}: {', '.join(f'{each:.1f}' for each in times)} s")
    peer = median(seconds["lmplz"])
    for name, _, limit in runs:
        best = min(seconds[name]) / min(seconds["lmplz"])
        label = f"{name} over lmplz ({best:.2f} by the best times)"
        targets.at_most(label, median(seconds[name]) / peer, limit)
    idle = launch(work, limited).seconds
    targets.at_most(f"nothing to do ({idle:.1f} s) over lmplz", idle / peer, 0.4)
    disk, model = size_of(work / "timed"), (work / "timed/printing/adapted.arpa").stat().st_size
    targets.at_most(f"disk for 300 pages ({disk / 1e6:.0f} MB) over the model", disk / model, 2.5)
    own, least = (
        best_of_two(*command, cwd=work).seconds
        for command in ([*NGRAFT, "--help"], [sys.executable, "-c", "import click"])
    )
    targets.at_most("--help over importing click", own / least, 3)
    targets.finish()


if __name__ == "__main__":
    main()
