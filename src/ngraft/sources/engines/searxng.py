"""A SearXNG (or searx) server."""

import time

from ngraft.errors import NgraftError
from ngraft.sources.engines.base import Refused
from ngraft.sources.engines.remote import ALWAYS_FOUND, RemoteEngine, ResultPage, links

OPERATORS = "!:<?"


class Searxng(RemoteEngine):
    requests_per_minute = 30  # each goes on to the big engines, which suspend a hasty server

    def _results(self, query: str, page: int) -> tuple[list[str], object]:
        words = " ".join(word.lstrip(OPERATORS) for word in query.split())
        reply, data = self.get(
            self.endpoint("", "/search"),
            {"q": words, "format": "json", "language": self.searcher.language, "pageno": page + 1},
        )
        if reply.status == 403:
            raise NgraftError(
                "searxng refuses JSON (HTTP 403). Add `json` to `search.formats` in the "
                "server's settings.yml."
            )
        if reply.status == 429:
            raise Refused("HTTP 429: is the server's limiter on?", reply.retry_after)
        self.require_answer(reply, data, data.get("error"))
        return links(data.get("results"), "url"), data.get("unresponsive_engines")

    def ask(self, query: str, page: int) -> ResultPage:
        urls, failed = self._results(query, page)
        # The list of failed engines does not say whether others answered. A sure query does.
        if not urls and failed and not page:
            time.sleep(self.interval)
            if not self._results(ALWAYS_FOUND, 0)[0]:
                raise Refused(f"its engines failed: {self.quoted(failed)}")
        return ResultPage(urls, bool(urls), complete=bool(urls or page or not failed))
