"""Time and memory per stage, on 200,000 pages that are generated from the web's."""

import json
import shutil
from collections import defaultdict
from pathlib import Path

from common import Targets, domain_config, launch, parser, print_table, script

from ngraft.pipeline.clean import size_of
from ngraft.report.receipts import read_usage

PAGES = 200_000
GENERATED = 220_000  # the queries do not find them all
# Common words of every site and script.
QUERIES = [
    *("the", "a", "of to", "in for is", "with on this", "you it or", "by be as an"),
    *("libreoffice", "debian apache", "de и 的 の में و", "se na je v pro"),
]


def usage(output: Path) -> dict[str, tuple[float, int]]:
    """Return each stage's seconds over all its jobs, and the megabytes of its largest."""
    jobs = defaultdict(list)
    for receipt in output.glob(".stages/*/*/summary*.json"):
        jobs[receipt.parts[-3]].append(read_usage(receipt))
    return {
        stage: (sum(job.seconds for job in own), max(job.megabytes for job in own))
        for stage, own in jobs.items()
    }


def main() -> None:
    folders, targets = parser(__doc__, "data", "web", "work").parse_args(), Targets()
    pages, output = folders.work / "generated", folders.work / "scaling"
    if not pages.exists():
        script("generated.py", "web", folders.web, GENERATED, pages)
    (everything := folders.work / "everything.txt").write_text("\n".join(QUERIES))
    config = domain_config(folders, "printing") | {"name": "scaling", "output": "scaling"}
    config["search"]["pages"], config["seed"] = str(pages), [str(everything), config["seed"]]
    config |= {"queries": {"method": "lines", "count": len(QUERIES), "min_pages": 100_000}}
    shutil.rmtree(output, ignore_errors=True)
    cost, stages = launch(folders.work, config), usage(output)
    rows = sorted(stages.items(), key=lambda stage: -stage[1][0])
    longest = ([name, round(s), f"{mb / 1024:.1f}"] for name, (s, mb) in rows if s >= 10)
    print_table([["Stage", "Seconds, summed over its jobs", "Largest process, GB"], *longest])
    metrics = json.loads((output / "scaling/metrics.json").read_text())
    print(f"{cost.seconds:.0f} s; {size_of(output) / 1e9:.1f} GB of files; {metrics['corpus']}")
    with (output / "scaling/adapted.arpa").open() as model:
        print(*(line.strip() for line in model.readlines(80) if line.startswith("ngram ")))
    with (output / "scaling/links.tsv").open() as links:
        targets.at_least("pages", sum(1 for _ in links) - 1, PAGES)
    targets.at_most("the largest job, MB", max(mb for _, mb in stages.values()), 4096)
    targets.finish()


if __name__ == "__main__":
    main()
