"""Stages from the queries to the pages' paragraphs."""

import logging
import zlib
from pathlib import Path

from ngraft.files import read_records, stored_lines, write_json, write_records
from ngraft.pages import Page, read_pages, write_pages
from ngraft.pipeline.job import Job, Output, Summary
from ngraft.progress import progress
from ngraft.web.engines import make_engine
from ngraft.web.engines.base import Engine
from ngraft.web.queries import Query, QuerySettings, choose_queries
from ngraft.web.search import search

log = logging.getLogger(__name__)


def run_queries(job: Job) -> Summary:
    sentences, keywords = (
        list(stored_lines(job["seed"] / f)) for f in ("sentences.txt", "keywords.txt")
    )
    queries = choose_queries(sentences, keywords, QuerySettings(**job.settings))
    write_records(job.out / "queries.jsonl", map(vars, queries))
    return {"note": f"{len(queries):,} queries"}


def read_queries(out: Output) -> list[Query]:
    return [Query(**record) for record in read_records(out / "queries.jsonl")]


def run_index(job: Job) -> Summary:
    from ngraft.web.engines.local import ensure_index

    ensure_index(Path(job.settings["pages"]), job.cache, job.threads)
    return {}


def engines_of(job: Job) -> list[Engine]:
    s = job.settings
    return [
        make_engine(engine | pace, s["language"], s["contact"], job.cache)
        for engine, pace in zip(s["engines"], s["pace"], strict=True)
    ]


def _shard_of(page: Page, shards: int) -> int:
    """A host stays in one shard. Pages on disk have no host to spare, so they spread evenly."""
    return zlib.crc32((page.url if page.file else page.site).encode(errors="replace")) % shards


def run_search(job: Job) -> Summary:
    queries, engines, shards = read_queries(job["queries"]), engines_of(job), job.settings["shards"]
    for engine in engines:
        if needed := engine.requests_needed(queries):
            log.info(f"At most {needed:,} {'paid ' * engine.paid}requests to {engine.name}")
    findings = search(engines, queries)
    scattered: list[list[Page]] = [[] for _ in range(shards)]
    for page in findings.pages.values():
        scattered[_shard_of(page, shards)].append(page)
    for shard, pages in enumerate(scattered):
        write_pages(job.out.pages(shard), pages, job.stage)
    write_json(job.out / "hits.json", findings.urls)
    return {"note": f"{len(findings.pages):,} pages found"}


def run_fetch(job: Job) -> Summary:
    from ngraft.web.crawl import crawl
    from ngraft.web.fetcher import FetchSettings

    pages = list(read_pages(job["search"].pages(job.shard)))
    crawl(pages, FetchSettings(**job.settings), job.cache, job.out / f"failures-{job.shard}.jsonl")
    write_pages(job.out.pages(job.shard), pages, job.stage)
    remote = [page for page in pages if page.file is None]
    arrived = sum(not page.dropped for page in remote)
    return {"note": f"{arrived:,} of {len(remote):,} pages arrived" if remote else None}


def run_extract(job: Job) -> Summary:
    from ngraft.web.extraction import ExtractSettings, extract_pages

    pages = progress(read_pages(job["fetch"].pages(job.shard)), "pages")
    extracted = extract_pages(pages, ExtractSettings(**job.settings), job.cache)
    write_pages(job.out.pages(job.shard), extracted, job.stage)
    return {}
