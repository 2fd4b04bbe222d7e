"""Fetching many pages: in parallel across hosts, in turn within each."""

import json
import queue
import threading
import zlib
from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from itertools import accumulate
from pathlib import Path

from ngraft.settings.sources import FetchSettings
from ngraft.sources.http.addresses import host_refusal
from ngraft.sources.http.client import RequestFailed
from ngraft.sources.http.fetcher import Fetcher
from ngraft.sources.http.outages import VitalHost
from ngraft.sources.page import Page
from ngraft.util.hashing import fingerprint
from ngraft.util.locks import locked
from ngraft.util.progress import progress

MAX_FAILURES_IN_A_ROW = 10
VITAL_SHARE = 0.2
MIN_VITAL_PAGES = 5
USUAL_SIZE = 4000  # bytes that an index stores for a page


def sharding(pages: Iterable[Page], shards: int) -> Callable[[Page], int]:
    """A function that gives each of the pages its shard. A host stays in one.

    Pages on disk have no host to be polite to. They are cut into runs of equal size by address:
    neighbours share much text, which a job then works on only once.
    """
    local = sorted((p.url, p.parsed.size if p.parsed else USUAL_SIZE) for p in pages if p.file)
    ends = list(accumulate(size for _, size in local))
    cuts = [local[bisect(ends, ends[-1] * n / shards)][0] for n in range(1, shards) if local]

    def shard_of(page: Page) -> int:
        if page.file:
            return bisect(cuts, page.url)
        return zlib.crc32(page.site.encode(errors="replace")) % shards

    return shard_of


def _earlier_failures(journal: Path) -> dict[str, RequestFailed]:
    failures = {}
    for line in journal.read_text().splitlines() if journal.exists() else []:
        with suppress(ValueError):  # a line cut short by a kill
            url, reason, transient = json.loads(line)
            failures[url] = RequestFailed(reason, transient)
    return failures


def _visit_host(
    fetcher: Fetcher,
    pages: list[Page],
    vital: bool,
    failed: dict[str, RequestFailed],
    journal: Path,
) -> Iterator[Page]:
    in_a_row = 0
    host = VitalHost(fetcher, pages) if vital else fetcher
    for page in pages:
        try:
            if page.url in failed:
                raise failed[page.url]
            if in_a_row >= MAX_FAILURES_IN_A_ROW and not fetcher.is_cached(page):
                raise RequestFailed("host keeps failing", transient=True)
            # Another run may be after the same page.
            with locked(fetcher.cache / "hosts" / f"{fingerprint(page.site)}.page"):
                host.fetch(page)
            in_a_row = 0
        except RequestFailed as failure:
            page.drop(str(failure))
            failed[page.url] = failure
            if not vital and (failure.transient or str(failure) == "HTTP 403"):
                in_a_row += 1
            with journal.open("a") as lines:
                lines.write("\n" + json.dumps([page.url, str(failure), failure.transient]))
        yield page


def vital_sites(pages: Iterable[Page]) -> set[str]:
    """The sites that hold so many of the pages that the crawl cannot do without them."""
    sizes = Counter(page.site if page.file is None else "" for page in pages)
    least = max(VITAL_SHARE * sizes.total(), MIN_VITAL_PAGES)
    return {site for site, size in sizes.items() if site and size >= least}


def crawl(
    pages: list[Page],
    settings: FetchSettings,
    cache: Path,
    journal: Path,
    language: str | None = None,
    vital: Collection[str] = (),
) -> list[Page]:
    """Bring the pages into the cache, and mark those that fail. Return those that may come later.

    Failures stay out of the cache, so that a later crawl tries again. `journal` holds them until
    this crawl ends, so that a resumed one does not.
    """
    hosts: dict[str, list[Page]] = defaultdict(list)
    for page in pages:
        if reason := host_refusal(page.site, settings.allow_hosts, settings.block_hosts):
            page.drop(reason)
        elif page.file is None and not page.dropped:
            hosts[page.site].append(page)
    fetcher = Fetcher(settings, cache, language)
    failed = _earlier_failures(journal)
    waiting = sorted(hosts.values(), key=len)  # the longest queue starts first
    finished: queue.SimpleQueue[Page | BaseException] = queue.SimpleQueue()

    def work() -> None:
        while True:
            try:
                host = waiting.pop()
            except IndexError:
                return
            try:
                for page in _visit_host(fetcher, host, host[0].site in vital, failed, journal):
                    finished.put(page)
            except BaseException as error:
                finished.put(error)

    for _ in range(min(settings.connections, len(hosts))):
        threading.Thread(target=work, daemon=True).start()  # daemons let Ctrl-C end the job
    total = sum(map(len, hosts.values()))
    for _ in progress(range(total), "pages", total):
        if isinstance(outcome := finished.get(), BaseException):
            journal.unlink(missing_ok=True)
            raise outcome
    journal.unlink(missing_ok=True)
    return [page for page in pages if page.url in failed and failed[page.url].transient]
