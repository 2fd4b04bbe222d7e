"""Bringing one shard of hosts' pages into the cache."""

import logging
from pathlib import Path

from ngraft.pipeline.job import Provisional, Shard
from ngraft.settings.sources import FetchSettings
from ngraft.sources.http.crawl import crawl, sharding, vital_sites
from ngraft.sources.page import read_pages, write_pages
from ngraft.util.files import stored_lines, write_lines
from ngraft.util.hashing import fingerprint

log = logging.getLogger(__name__)


def run(
    settings: FetchSettings, language: str, cache: str, found: Path, pages: Path, shard: Shard
) -> None:
    shard_of = sharding(read_pages(found), shard.of)  # read anew each time: a scan's have text
    own = [page for page in read_pages(found) if shard_of(page) == shard.number]
    pages.parent.mkdir(parents=True, exist_ok=True)
    journal = pages.with_name(f"failures-{shard.number}.jsonl")
    lost = crawl(own, settings, Path(cache), journal, language, vital_sites(read_pages(found)))
    write_pages(pages, own, "fetch")
    if remote := [page for page in own if page.file is None]:
        log.info(f"{sum(not page.dropped for page in remote):,} of {len(remote):,} pages arrived")
    # A fault that outlasts two runs is not a passing one.
    record = pages.with_name(f"lost-{shard.number}.txt")
    lost_before = set(stored_lines(record) if record.exists() else [])
    urls = [fingerprint(page.url) for page in lost]
    write_lines(record, urls)
    if not lost_before.issuperset(urls):
        raise Provisional(
            f"The crawl is not complete: {len(lost):,} pages were lost to faults that may pass "
            f"(such as: {lost[0].dropped}). Run again to fetch them."
        )
