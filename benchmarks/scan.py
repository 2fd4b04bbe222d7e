"""The scan of JSONL against DSIR (PyPI's data-selection), and at ten times the input."""

import json
import shutil
import sys
from itertools import count
from pathlib import Path

from budget import web_as_jsonl
from common import Targets, domain_config, launch, measure, parser

from ngraft.report.receipts import read_usage

DSIR = """
import sys
from data_selection import HashedNgramDSIR
raw, target, folder = sys.argv[1:]
selection = HashedNgramDSIR([raw], [target], folder, num_proc=2)
selection.fit_importance_estimator("auto")
selection.compute_importance_weights()
selection.resample(folder + "/out", 300, folder + "/cache", top_k=True)
"""


def repeated(source: Path, path: Path, megabytes: int) -> Path:
    """The web again and again, numbered so that no two documents are equal."""
    texts = [json.loads(line)["text"] for line in source.read_text().split("\n") if line]
    with path.open("wb") as lines:
        for number in count():
            record = {"text": f"{texts[number % len(texts)]} {number}"}
            lines.write(json.dumps(record, ensure_ascii=False).encode() + b"\n")
            if lines.tell() >= megabytes * 1e6:
                break
    return path


def main() -> None:
    arguments = parser(__doc__, "data", "web", "work")
    arguments.add_argument("--megabytes", type=int, default=1000)
    arguments.add_argument("--peer-megabytes", type=int, help="to spare DSIR the whole input")
    folders, targets = arguments.parse_args(), Targets()
    source, config = web_as_jsonl(folders.web, folders.work), domain_config(folders, "printing")
    shutil.rmtree(work := folders.work / "scan", ignore_errors=True)
    work.mkdir()
    costs, peak = [], 0
    for size in (folders.megabytes // 10, folders.megabytes):
        path = repeated(source, work / "corpus.jsonl", size)
        search = {"engine": "corpus", "pages": str(path), "budget": 300}
        own = config | {"search": search, "output": f"results-{size}"}
        costs.append(launch(work, own, "--until", "scan", pinned=2))
        receipts = (work / own["output"]).glob(".stages/scan/*/summary*.json")
        peak = max(read_usage(receipt).megabytes for receipt in receipts)
        print(f"{size} MB: {costs[-1].seconds:.1f} s, {peak:.0f} MB a job", flush=True)
    seed = {"text": Path(config["seed"]).read_text()}
    (work / "seed.jsonl").write_text(json.dumps(seed) + "\n")
    raw = repeated(source, path, size := folders.peer_megabytes or folders.megabytes)
    peer = measure(sys.executable, "-c", DSIR, raw, work / "seed.jsonl", work / "dsir")
    print(f"DSIR, {size} MB: {peer.seconds:.1f} s")
    speeds = folders.megabytes / costs[1].seconds, size / peer.seconds
    targets.at_least("times DSIR's speed", speeds[0] / speeds[1], 10)
    targets.at_most("time at ten times the input", costs[1].seconds / costs[0].seconds, 11)
    targets.at_most("MB of two jobs", 2 * peak, 1500)
    shutil.rmtree(work)
    targets.finish()


if __name__ == "__main__":
    main()
