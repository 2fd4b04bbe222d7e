"""Fetching one page: robots.txt, redirects, retries and the cache."""

import re
import threading
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import urldefrag, urljoin, urlsplit

from protego import Protego

from ngraft.settings.sources import FetchSettings
from ngraft.sources.http import client
from ngraft.sources.http.addresses import as_requested, host_refusal, site_of
from ngraft.sources.http.cache import Cache, CacheEntry
from ngraft.sources.http.client import AGENT, Reply, RequestFailed
from ngraft.sources.http.politeness import delay_for, turn_at
from ngraft.sources.page import Page

REDIRECTS = (301, 302, 303, 307, 308)
GONE = (404, 410)
ROBOTS_BYTES = 512 << 10
ROBOTS_SECONDS = 24 * 3600
ROBOTS_REDIRECTS = 5
MAX_RETRY_AFTER = 24 * 3600
PATH_SEPARATORS = re.compile("(?:/|%2F|%5C)+", re.IGNORECASE)
# Unless asked for one script, these Wikipedias send whichever each author wrote.
VARIANTS = {"zh": "zh-CN, zh;q=0.9", "sr": "sr-Cyrl, sr-EC;q=0.9, sr;q=0.8"}


@dataclass
class _Visit:
    """The time that is left for one page, and the private site that it may reach."""

    seconds: float
    trusted_site: str | None


def _is_busy(status: int) -> bool:
    return status in (408, 429) or status >= 500


def _redirect_target(url: str, reply: Reply) -> str | None:
    location = reply.headers.get("Location")
    if reply.status not in REDIRECTS or not location:
        return None
    try:
        target = urljoin(url, location.encode("latin-1").decode(errors="replace"))
        return as_requested(urldefrag(target).url)
    except ValueError as error:
        raise RequestFailed("malformed URL") from error


def _as_servers_read(url: str) -> set[str]:
    """Return the URL, and what it means to the many servers that tidy a path further."""
    parts = urlsplit(url)
    path = PATH_SEPARATORS.sub("/", parts.path)
    return {url, as_requested(parts._replace(path=path).geturl())}


class Fetcher:
    def __init__(self, settings: FetchSettings, cache: Path, language: str | None = None) -> None:
        self.settings = settings
        self.cache = cache
        self._pages = Cache(cache, "pages")
        self._robots_files = Cache(cache, "robots")
        self._robots: dict[str, tuple[float, Protego]] = {}
        self._robots_locks: dict[str, threading.Lock] = defaultdict(threading.Lock)
        self._headers = {"User-Agent": client.user_agent(settings.contact)}
        if language:
            self._headers["Accept-Language"] = VARIANTS.get(language, language)

    def _site(self, url: str) -> str:
        """The URL's site. Raises RequestFailed if it may not be visited."""
        if (site := site_of(url)) is None:
            raise RequestFailed("not a web URL")
        if reason := host_refusal(site, self.settings.allow_hosts, self.settings.block_hosts):
            raise RequestFailed(reason)
        return site

    def _attempt(self, url: str, visit: _Visit, delay: float, robots: bool) -> Reply:
        settings = self.settings
        site = site_of(url)
        if site is None:
            raise RequestFailed("not a web URL")
        with turn_at(self.cache, site, delay, max(settings.max_delay, settings.delay or 0)) as turn:
            started = time.monotonic()
            try:
                reply = client.get(
                    url,
                    self._headers,
                    seconds=visit.seconds,
                    max_bytes=ROBOTS_BYTES if robots else settings.max_bytes,
                    allow_private=settings.allow_private or site == visit.trusted_site,
                    truncate=robots,
                )
            finally:
                visit.seconds -= time.monotonic() - started
            if _is_busy(reply.status):
                turn.pause = min(reply.retry_after or 0, MAX_RETRY_AFTER)
            return reply

    def _request(self, url: str, visit: _Visit, delay: float, robots: bool = False) -> Reply:
        """Ask, and ask again while the failure may pass and there is time."""
        for attempt in range(self.settings.retries + 1):
            try:
                reply = self._attempt(url, visit, delay, robots)
                if not _is_busy(reply.status):
                    return reply
                failure = RequestFailed(f"HTTP {reply.status}", True, reply.retry_after or 0)
            except RequestFailed as error:
                failure = error
            delay = max(delay, 0.25 * 2**attempt)
            visit.seconds -= max(failure.wait, 0.25 * 2**attempt)
            if not failure.transient or visit.seconds <= 0:
                break
        raise failure

    def _read_robots(self, url: str, trusted_site: str | None) -> Protego:
        """A site's robots.txt rules, from the cache or the site.

        As in RFC 9309, a missing file allows everything and an unreachable one allows nothing.
        """
        entry = self._robots_files.get(url, ROBOTS_SECONDS)
        if entry is None:
            visit = _Visit(self.settings.timeout, trusted_site)
            target = url
            delay = delay_for(self._site(url), self.settings)
            try:
                for _ in range(ROBOTS_REDIRECTS + 1):
                    reply = self._request(target, visit, delay, robots=True)
                    if not (target := _redirect_target(target, reply) or ""):
                        break
            except RequestFailed as error:
                if error.transient or target != url:
                    reason = "robots.txt unreachable"
                    raise RequestFailed(reason, error.transient, error.wait) from None
                raise
            entry = self._robots_files.put(url, {}, reply.body if reply.status == 200 else b"")
        return Protego.parse(entry.body.decode("utf-8-sig", "replace"))

    def _delay_if_allowed(self, url: str, site: str, trusted_site: str | None) -> float:
        """The delay to keep between requests to the site. Raises if robots.txt forbids the URL."""
        origin = f"{urlsplit(url).scheme}://{site}"
        with self._robots_locks[origin]:
            if origin not in self._robots or self._robots[origin][0] < time.time():
                rules = self._read_robots(f"{origin}/robots.txt", trusted_site)
                self._robots[origin] = (time.time() + ROBOTS_SECONDS, rules)
            rules = self._robots[origin][1]
        if not all(rules.can_fetch(form, AGENT) for form in _as_servers_read(url)):
            raise RequestFailed("disallowed by robots.txt")
        return max(delay_for(site, self.settings), rules.crawl_delay(AGENT) or 0)

    def _download(self, page: Page) -> CacheEntry:
        visit = _Visit(self.settings.timeout, page.site if page.trusted else None)
        url = as_requested(page.url)
        seen = []
        for _ in range(self.settings.max_redirects + 1):
            delay = self._delay_if_allowed(url, self._site(url), visit.trusted_site)
            reply = self._request(url, visit, delay)
            seen.append(url)
            if target := _redirect_target(url, reply):
                if target in seen:
                    raise RequestFailed("redirect loop")
                url = target
                continue
            if reply.status != 200 and reply.status not in GONE:
                raise RequestFailed(f"HTTP {reply.status}")
            page.fetch_seconds = round(self.settings.timeout - visit.seconds, 2)
            metadata = {
                "url": url,
                "status": reply.status,
                "type": reply.headers.get("Content-Type", ""),
            }
            return self._pages.put(page.url, metadata, reply.body if reply.status == 200 else b"")
        raise RequestFailed("too many redirects")

    def answers(self, page: Page) -> bool:
        """Whether the host serves this page right now."""
        try:
            self._download(page)
        except RequestFailed as failure:
            return not failure.transient
        return True

    def is_cached(self, page: Page) -> bool:
        return self._pages.path(page.url).exists()

    def fetch(self, page: Page) -> None:
        """Bring the page into the cache, or raise RequestFailed."""
        self._site(page.url)
        entry = self._pages.get(page.url) or self._download(page)
        self._site(entry.metadata["url"])
        if entry.metadata["status"] != 200:
            raise RequestFailed(f"HTTP {entry.metadata['status']}")
        if len(entry.body) > self.settings.max_bytes:
            raise RequestFailed("too large")
