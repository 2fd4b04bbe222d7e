"""Sitting out the faults of a host that a crawl cannot do without."""

import logging
import time
from itertools import cycle

from ngraft.errors import NgraftError
from ngraft.sources.http.client import RequestFailed
from ngraft.sources.http.fetcher import Fetcher
from ngraft.sources.page import Page

log = logging.getLogger(__name__)
FIRST_WAIT = 1.0
LONGEST_WAIT = 15.0
MAX_FORBIDDEN_IN_A_ROW = 10
RESUME = "then run again; the pages so far are kept."


class VitalHost:
    """Fetches from one host, waits while it is down, and stops the run if it stays down."""

    def __init__(self, fetcher: Fetcher, pages: list[Page]) -> None:
        self._fetcher = fetcher
        self._site = pages[0].site
        self._good: Page | None = None
        self._others = cycle(reversed(pages))
        self._forbidden = 0
        self._most_forbidden = min(len(pages), MAX_FORBIDDEN_IN_A_ROW)

    def _once(self, page: Page) -> None:
        try:
            self._fetcher.fetch(page)
        except RequestFailed as failure:
            if str(failure) == "HTTP 403":
                self._forbidden += 1
            if self._forbidden >= self._most_forbidden:
                raise NgraftError(
                    f"{self._site} refuses ngraft (HTTP 403, {self._forbidden} times in a row). "
                    "Put your e-mail address in fetch.contact, or the site in "
                    f"fetch.block_hosts; {RESUME}"
                ) from None
            raise
        self._good = page
        self._forbidden = 0

    def fetch(self, page: Page) -> None:
        deadline = time.monotonic() + self._fetcher.settings.patience
        pause = FIRST_WAIT
        while True:
            try:
                return self._once(page)
            except RequestFailed as failure:
                if not failure.transient:
                    raise
                fault = failure
            if fault.wait < deadline - time.monotonic():
                time.sleep(fault.wait)
                if self._fetcher.answers(self._good or next(self._others)):
                    return self._once(page)  # the host is up, so a failure is the page's own
            if time.monotonic() + max(pause, fault.wait) > deadline:
                asked = f", and asks for a pause of {fault.wait:.0f} s" if fault.wait else ""
                raise NgraftError(
                    f"{self._site} stays down ({fault}{asked}), and holds many of the pages. Check "
                    f"the network, wait, or raise fetch.patience; {RESUME}"
                )
            log.info(f"{self._site}: {fault}; waiting {pause:.0f} s")
            time.sleep(pause)
            pause = min(2 * pause, LONGEST_WAIT)
