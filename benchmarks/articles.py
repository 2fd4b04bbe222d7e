"""The main text of news pages: F1 on word 4-grams and speed, against trafilatura.

FOLDER holds html/ and ground-truth.json of scrapinghub/article-extraction-benchmark.
"""

import gzip
import json
import re
import time
from collections import Counter
from pathlib import Path
from statistics import fmean, harmonic_mean

import trafilatura
from common import Targets, parser, print_table

from ngraft.text.formats.documents import extract

EXTRACTORS = {
    "ngraft": lambda page: "\n".join(extract(page, "text/html")),
    "trafilatura": lambda page: trafilatura.extract(page, include_comments=False) or "",
}


def shingles(text: str) -> Counter[tuple[str, ...]]:
    words = re.findall(r"\w+", text)
    return Counter(tuple(words[n : n + 4]) for n in range(len(words) - 3))


def f1(found: list[str], gold: list[str]) -> float:
    pairs = [(shingles(a), shingles(b)) for a, b in zip(found, gold, strict=True)]
    precision = fmean((a & b).total() / a.total() for a, b in pairs if a)
    recall = fmean((a & b).total() / b.total() for a, b in pairs if b)
    return round(harmonic_mean([precision, recall]), 3)


if __name__ == "__main__":
    arguments = parser(__doc__)
    arguments.add_argument("folder", type=Path)
    folder, targets = arguments.parse_args().folder, Targets()
    truth = sorted(json.loads((folder / "ground-truth.json").read_text()).items())
    pages = [gzip.decompress((folder / f"html/{name}.html.gz").read_bytes()) for name, _ in truth]
    gold, rows = [page["articleBody"] for _, page in truth], []
    for name, extractor in EXTRACTORS.items():
        extractor(pages[0])
        started = time.process_time()
        texts = list(map(extractor, pages))
        seconds = round(time.process_time() - started, 2)
        parts = slice(0, None, 2), slice(1, None, 2), slice(None)
        rows.append([name, *(f1(texts[part], gold[part]) for part in parts), seconds])
    print_table([["extractor", "even", "odd", "all", "seconds"], *rows])
    targets.at_least("F1", rows[0][3], 0.95)
    targets.at_least("times trafilatura's speed", rows[1][4] / rows[0][4], 3)
    targets.finish()
