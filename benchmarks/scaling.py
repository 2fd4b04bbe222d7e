"""Time and memory per stage: a tenth of the pages and all of them, on one core and on two."""

import json
import shutil
from collections import defaultdict
from itertools import product
from pathlib import Path

from common import Targets, domain_config, launch, parser, print_table

PAGE_STAGES = ("extract", "normalise", "score")


def usage(stages: Path) -> dict[str, tuple[float, int]]:
    jobs = defaultdict(list)
    for path in stages.glob("*/*/summary*.json"):
        jobs[path.parts[-3]].append(json.loads(path.read_text()))
    return {
        s: (sum(j["seconds"] for j in js), max(j["megabytes"] for j in js))
        for s, js in jobs.items()
    }


def main() -> None:
    folders, targets = parser(__doc__, "data", "web", "work").parse_args(), Targets()
    tenth, columns = folders.work / "tenth", {}
    for page in [] if tenth.exists() else sorted(folders.web.rglob("*.html"))[::10]:
        (copy := tenth / page.relative_to(folders.web)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(page, copy)
    # A common word of every site and script, so that the search returns nearly all pages.
    (everything := folders.work / "everything.txt").write_text(
        "the a de и 的 の में و libreoffice debian apache\n"
    )
    for pages, cores in product((tenth, folders.web), (1, 2)):
        config = domain_config(folders, "printing") | {"name": "scaling", "output": "scaling"}
        config["search"]["pages"], config["seed"] = str(pages), [str(everything), config["seed"]]
        config |= {"queries": {"method": "lines", "count": 1, "min_pages": 100_000}}
        shutil.rmtree(folders.work / "scaling", ignore_errors=True)
        launch(folders.work, config, "--until", "index", "g2p")
        cost = launch(folders.work, config, "--cores", cores, pinned=cores)
        found = len((folders.work / "scaling/scaling/links.tsv").read_text().splitlines()) - 1
        columns[f"{found:,} pages, {cores} core(s)"] = (
            cost.seconds,
            usage(folders.work / "scaling/.stages"),
        )
        corpus = json.loads((folders.work / "scaling/scaling/metrics.json").read_text())["corpus"]
        stored = sum(f.stat().st_size for f in (folders.work / "scaling").rglob("*") if f.is_file())
        print(f"{found:,} pages: {corpus['words']:,} words kept, {stored / 1e6:.0f} MB of files")
    stages = ("search", *PAGE_STAGES, "select", "train", "mix", "prune", "lexicon")
    rows = [[s, *(f"{u[s][0]:.0f} s, {u[s][1]} MB" for _, u in columns.values())] for s in stages]
    print_table(
        [["stage", *columns], *rows, ["whole run", *(f"{s:.0f} s" for s, _ in columns.values())]]
    )
    small, *_, large = (stage_usage for _, stage_usage in columns.values())
    for stage in PAGE_STAGES:
        targets.at_most(
            f"{stage}: memory at ten times the pages", large[stage][1] / small[stage][1], 1.5
        )
    targets.finish()


if __name__ == "__main__":
    main()
