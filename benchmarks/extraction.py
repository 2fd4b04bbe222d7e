"""Extracting and normalising, against BeautifulSoup's tag extraction alone, on the same pages."""

import random
import time
import warnings

from bs4 import BeautifulSoup
from common import Targets, parser

from ngraft.text.formats.documents import extract
from ngraft.text.normalize.normalizer import Normalizer

PAGES = 1500

if __name__ == "__main__":
    paths = sorted(parser(__doc__, "web").parse_args().web.rglob("*.html"))
    pages = [path.read_bytes() for path in random.Random(0).sample(paths, min(PAGES, len(paths)))]
    normalizer, targets = Normalizer("en"), Targets()
    warnings.simplefilter("ignore")
    started = time.process_time()
    words = sum(
        len(s.split())
        for page in pages
        for p in extract(page, "text/html")
        for s in normalizer.sentences(p)
    )
    ours = time.process_time() - started
    texts = sum(
        len(e.get_text())
        for page in pages
        for e in BeautifulSoup(page, "lxml").find_all(["p", "span"])
    )
    theirs = time.process_time() - started - ours
    print(
        f"{sum(map(len, pages)) / 1e6:.0f} MB: {words:,} words in {ours:.1f} s; "
        f"{texts:,} characters in {theirs:.1f} s"
    )
    targets.at_least("times as fast as BeautifulSoup with lxml", theirs / ours, 3)
    targets.finish()
