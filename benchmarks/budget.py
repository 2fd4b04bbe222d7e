"""Perplexity with 300 pages, by search and by a scan of the same pages, against no limit."""

import json
from pathlib import Path

from common import Targets, domain_config, parser, run
from figures import record

BUDGET = 300
UNLIMITED = {"printing": 168.7, "postgres": 102.1, "python": 111.9}


def web_as_jsonl(web: Path, work: Path) -> Path:
    from ngraft.sources.archive import read_stored, stored_pages
    from ngraft.text.formats.account import Unreadable
    from ngraft.text.formats.documents import extract

    if not (path := work / "web.jsonl").exists():
        with path.with_suffix(".partial").open("w") as lines:
            for page in stored_pages(web):
                try:
                    paragraphs = extract(*read_stored(page.file, page.offset, 20 << 20))
                except Unreadable:
                    continue
                lines.write(json.dumps({"text": "\n".join(paragraphs)}, ensure_ascii=False) + "\n")
        path.with_suffix(".partial").rename(path)
    return path


def main() -> None:
    arguments = parser(__doc__, "data", "web", "work")
    arguments.add_argument("--domains", nargs="+", default=list(UNLIMITED), choices=UNLIMITED)
    folders, targets, rows = arguments.parse_args(), Targets(), []
    for domain in folders.domains:
        config = domain_config(folders, domain) | {"lexicon": None}
        search = config["search"] | {"budget": BUDGET, "match": "all"}
        found = run(folders.work, config | {"name": f"{domain}-rounds", "search": search})[1]
        search |= {"engine": "corpus", "pages": str(web_as_jsonl(folders.web, folders.work))}
        scanned = run(folders.work, config | {"name": f"{domain}-scan", "search": search})[1]
        by_search, by_scan = (m["text"]["test"]["adapted"]["ppl"] for m in (found, scanned))
        change = f"{by_search / UNLIMITED[domain] - 1:+.1%}"
        rows.append(
            [domain, found["corpus"]["queries"], f"{by_search:.1f}", change, f"{by_scan:.1f}"]
        )
        targets.at_most(f"{domain}, over no limit", by_search / UNLIMITED[domain], 1.02)
        targets.at_most(f"{domain}, scan over search", by_scan / by_search, 1)
    record(
        "budget",
        ["Domain", "Queries", "By search", "Change from a search with no budget", "By scan"],
        rows,
    )
    targets.finish()


if __name__ == "__main__":
    main()
