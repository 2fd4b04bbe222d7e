"""The sweep of config/examples/thesis-experiments.yaml, on the printing domain."""

from pathlib import Path

import yaml
from common import domain_config, parser, run
from figures import record

from ngraft import read_results

SWEEP = Path(__file__).parents[1] / "config/examples/thesis-experiments.yaml"
CHANGES = [
    "None: 500 trigrams, length penalty 15, perplexity up to 1,200",
    "100 queries",
    "All 731 queries",
    "Queries of 1 word",
    "Queries of 2 words",
    "Queries of 4 words",
    "Rare trigrams",
    "Length penalty 10",
    "Length penalty 25",
    "At least 25 pages a query",
    "Perplexity up to 250",
    "Perplexity up to 300",
    "No perplexity limit",
    "Unigram filter on pages, median below -3",
    "On paragraphs, median below -4.5",
    "On paragraphs, average below -4.5",
    "On windows of 10 words, median below -4.5",
]

if __name__ == "__main__":
    folders = parser(__doc__, "data", "web", "work").parse_args()
    name = {"name": "thesis-experiments"}
    run(folders.work, yaml.safe_load(SWEEP.read_text()) | domain_config(folders, "printing") | name)
    points = read_results(folders.work / "results" / name["name"]).sweep.to_dict("records")
    rows = (
        [change, f"{point['words']:,}", f"{point['dev_ppl']:.1f}", f"{point['test.ppl']:.1f}"]
        for change, point in zip(CHANGES, points, strict=True)
    )
    record("thesis", ["Change", "Corpus words", "Dev perplexity", "Test perplexity"], rows)
