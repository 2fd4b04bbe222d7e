"""What all search services share: paging, the cache, rate limits, retries and keys."""

import json
import logging
import math
import os
import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote_plus

from ngraft.errors import NgraftError
from ngraft.settings.sources import EngineSettings, FetchSettings
from ngraft.sources.engines.base import Engine, Refused, Rejected, SearchContext
from ngraft.sources.http import client
from ngraft.sources.http.addresses import site_of
from ngraft.sources.http.cache import Cache
from ngraft.sources.http.politeness import JITTER_SECONDS, delay_for
from ngraft.sources.page import Page
from ngraft.sources.queries import Query

log = logging.getLogger(__name__)
ALWAYS_FOUND = "weather forecast"  # tells a service that has no hits from one that gives none
USUAL_REPLY_SECONDS = 0.3
REPLY_SECONDS = 60
SLOW_REPLY_SECONDS = 1
REPLY_BYTES = 10 << 20
MAX_WAIT_SECONDS = 900
MAX_QUERY_WORDS = 32
MAX_QUERY_CHARACTERS = 300


@dataclass(frozen=True)
class ResultPage:
    urls: list[str]
    more: bool  # whether there may be a further page of results
    complete: bool = True  # else it is not cached


def links(items: Any, field: str) -> list[str]:
    """The strings under `field` in a JSON list of objects. Anything malformed is skipped."""
    listed = items if isinstance(items, list) else []
    return [i[field] for i in listed if isinstance(i, dict) and isinstance(i.get(field), str)]


def section(data: Mapping[str, Any], name: str) -> Mapping[str, Any]:
    """The JSON object under `name`; an empty one if it is missing or something else."""
    return data[name] if isinstance(data.get(name), dict) else {}


class RemoteEngine(Engine):
    """A search service on the network. Subclasses implement `ask`."""

    page_size = 10
    max_pages = 50
    requests_per_minute = 60.0
    key_variable: str | None = None
    trusted_links = False
    pause_after_slow_reply = 0.0

    def __init__(self, settings: EngineSettings, searcher: SearchContext) -> None:
        super().__init__(settings, searcher)
        self._cache = Cache(searcher.cache, "search")
        self.not_before = 0.0

    def ask(self, query: str, page: int) -> ResultPage:
        """One page of results, counted from 0."""
        raise NotImplementedError

    @property
    def key(self) -> str:
        key = os.environ.get(self.key_variable or "", "").strip()
        if not key or not (key.isascii() and key.isprintable()):
            raise NgraftError(f"{self.name} needs an API key. Put it in ${self.key_variable}.")
        return key

    def quoted(self, message: object) -> str:
        """A service's message, made safe to show: short, printable and without the API key."""
        text = str(message)
        if self.key_variable:
            text = text.replace(self.key, "<key>").replace(quote_plus(self.key), "<key>")
        return "".join(filter(str.isprintable, text))[:200]

    def get(
        self, url: str, params: Mapping[str, Any], headers: Mapping[str, str] | None = None
    ) -> tuple[client.Reply, dict[str, Any]]:
        """The reply and its JSON object, which is empty if the body is something else."""
        headers = {"User-Agent": client.user_agent(self.searcher.contact), **(headers or {})}
        try:
            reply = client.get(
                url,
                {"Accept": "application/json", **headers},
                params=params,
                seconds=REPLY_SECONDS,
                max_bytes=REPLY_BYTES,
                allow_private=True,
            )
        except client.RequestFailed as error:
            raise Refused(str(error)) from None
        try:
            data = json.loads(reply.body)
        except (ValueError, RecursionError):
            data = None
        return reply, data if isinstance(data, dict) else {}

    def require_answer(
        self, reply: client.Reply, data: Mapping[str, Any], detail: Any = ""
    ) -> None:
        """Raise for any reply but a JSON object with status 200."""
        reason = f"HTTP {reply.status} {self.quoted(detail or '')}".strip()
        if reply.status in (400, 414, 422):
            raise Rejected(reason)
        if 300 <= reply.status < 500 and reply.status not in (408, 429):
            raise NgraftError(f"{self.name} answers {reason}. Check search.url, and your access.")
        if reply.status != 200 or not data:
            raise Refused(
                reason if reply.status != 200 else "no JSON in the reply", reply.retry_after
            )

    @property
    def interval(self) -> float:
        """Seconds from one request to the next."""
        return 60 / (self.settings.requests_per_minute or self.requests_per_minute)

    def _ask_patiently(self, query: str, page: int) -> ResultPage:
        """Ask for one page of results within the rate limit, retrying after refusals."""
        attempt = 0
        while True:
            time.sleep(max(self.not_before - time.monotonic(), 0))
            started = time.monotonic()
            try:
                return self.ask(query, page)
            except Refused as refusal:
                wait = refusal.retry_after or self.settings.retry_wait * 2**attempt
                if wait > MAX_WAIT_SECONDS:
                    raise NgraftError(
                        f"{self.name} asks for a pause of {wait / 60:.0f} minutes ({refusal}). "
                        "Run again after that. Answered queries are not repeated."
                    ) from None
                self.not_before = max(self.not_before, time.monotonic() + wait)
                attempt += 1
                if attempt > self.settings.retries:
                    raise
                log.info(f"{self.name}: {refusal}; trying again in {wait:.0f} s")
            finally:
                sent = min(started + JITTER_SECONDS, time.monotonic())
                self.not_before = max(self.not_before, sent + self.interval)
                if (now := time.monotonic()) - started > SLOW_REPLY_SECONDS:
                    self.not_before = max(self.not_before, now + self.pause_after_slow_reply)

    def _cache_key(self, query: str, page: int) -> str:
        s = self.settings
        return json.dumps(
            [s.engine, s.url, s.backend, self.searcher.language, s.country, query, page]
        )

    def _cached(self, query: str, page: int) -> ResultPage | None:
        entry = self._cache.get(self._cache_key(query, page))
        return ResultPage(entry.metadata["urls"], entry.metadata["more"]) if entry else None

    def _pages_for(self, count: int) -> int:
        return min(math.ceil(count / self.page_size), self.max_pages)

    def search(self, query: str, count: int) -> list[Page]:
        urls: dict[str, None] = {}
        short = " ".join(query.split()[:MAX_QUERY_WORDS])[:MAX_QUERY_CHARACTERS]
        for number in range(self._pages_for(count)):
            if (results := self._cached(query, number)) is None:
                results = self._ask_patiently(short, number)
                if results.complete:
                    metadata = {"urls": results.urls, "more": results.more}
                    self._cache.put(self._cache_key(query, number), metadata)
            known = len(urls)
            urls.update(dict.fromkeys(url.partition("#")[0] for url in results.urls))
            if not results.more or len(urls) >= count or len(urls) == known:
                break
        pages = [Page(url, site_of(url) or "", self.trusted_links) for url in list(urls)[:count]]
        return [page if page.site else page.drop("not a web URL") for page in pages]

    def requests_needed(self, queries: Sequence[Query]) -> int:
        needed = 0
        for query in queries:
            pages = self._pages_for(query.pages)
            for number in range(pages):
                results = self._cached(query.text, number)
                if results is None:
                    needed += pages - number
                    break
                if not results.more:
                    break
        return needed

    def seconds_per_page(self, fetching: FetchSettings) -> float:
        """Roughly how long fetching takes per hit.

        The hits of a web search lie on about ten hosts at a time.
        """
        return (delay_for("", fetching) + USUAL_REPLY_SECONDS) / 10

    def endpoint(self, default: str, path: str) -> str:
        """The user's URL, with the service's path unless it has it already."""
        base = (self.settings.url or default).rstrip("/")
        return base if base.endswith("/" + path.rsplit("/", 1)[-1]) else base + path
