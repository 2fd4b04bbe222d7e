"""Whole runs on the printing domain, beside commit 0dbdda3 and beside Snakemake's own start."""

import json
import shutil
import sys
from collections import defaultdict
from pathlib import Path
from statistics import median

from common import NGRAFT, Targets, domain_config, measure, parser
from figures import record

ROUNDS = 3
SNAKEFILE = Path(__file__).parents[1] / "Snakefile"


def main() -> None:
    arguments = parser(__doc__, "data", "web", "work")
    arguments.add_argument("released", type=Path, help="the ngraft command of commit 0dbdda3")
    given = arguments.parse_args()
    config = domain_config(given, "printing")
    config["search"]["budget"] = 300
    commands = {"now": NGRAFT, "0dbdda3": [given.released.absolute()]}
    folders = {name: given.work / f"runs-{name}" for name in commands}
    seconds = defaultdict[str, list[float]](list)
    # In turns, and by medians, since the machine's speed drifts. The first turn fills the caches.
    for turn in range(ROUNDS + 1):
        for name, folder in folders.items():
            shutil.rmtree(folder / "results", ignore_errors=True)
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "config.json").write_text(json.dumps(config))
            cost = measure(*commands[name], "run", "config.json", cwd=folder)
            if turn:
                seconds[name].append(cost.seconds)
    bare = [sys.executable, "-m", "snakemake", "-s", SNAKEFILE, "-n", "--configfile"]
    for _ in range(ROUNDS):
        for name, command in {"idle": [*NGRAFT, "run"], "snakemake -n": bare}.items():
            seconds[name].append(measure(*command, "config.json", cwd=folders["now"]).seconds)
    for name, times in seconds.items():
        print(f"{name}: {', '.join(f'{each:.1f}' for each in times)} s")
    usual = {name: median(times) for name, times in seconds.items()}
    labels = {
        "now": "300 pages",
        "idle": "Nothing to do",
        "snakemake -n": "`snakemake -n` on the same project",
    }
    record(
        "runs", ["Run", "Seconds"], ([label, f"{usual[key]:.1f}"] for key, label in labels.items())
    )
    targets = Targets()
    targets.at_most("300 pages over 0dbdda3", usual["now"] / usual["0dbdda3"], 1.7)
    targets.at_most("nothing to do over snakemake -n", usual["idle"] / usual["snakemake -n"], 1.5)
    targets.finish()


if __name__ == "__main__":
    main()
