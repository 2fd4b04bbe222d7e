"""A clock that only sleeping moves, so that a test of waiting is exact and takes no time."""

import threading
import time

READERS = [
    *(f"ngraft.sources.engines.{name}" for name in ("brave", "remote", "searxng")),
    *(f"ngraft.sources.http.{name}" for name in ("client", "fetcher", "outages", "politeness")),
    "support.server",
]


class Clock:
    """Stands in for the module `time`, in the crawl, the engines and the tests' server."""

    def __init__(self, monkeypatch):
        self._now, self._lock = float(round(time.time())), threading.Lock()
        for module in READERS:
            monkeypatch.setattr(f"{module}.time", self)

    def time(self):
        return self._now

    monotonic = time

    def sleep(self, seconds):
        with self._lock:
            self._now += seconds
