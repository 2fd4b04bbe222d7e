"""One request at a time per host, with a pause after each."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from ngraft.settings.sources import FetchSettings
from ngraft.sources.http.addresses import is_listed
from ngraft.sources.http.client import RequestFailed
from ngraft.sources.http.contact import is_contact
from ngraft.util.hashing import fingerprint
from ngraft.util.locks import locked

JITTER_SECONDS = 0.03
USUAL_DELAY = 1.0
WIKIMEDIA_DELAY = 0.2  # its robot policy allows 20 pages a second
WIKIMEDIA = [
    f"{project}.org"
    for project in (
        "wikipedia", "wikibooks", "wiktionary", "wikisource", "wikiquote", "wikinews",
        "wikiversity", "wikivoyage", "wikimedia", "wikidata", "mediawiki",
    )
]  # fmt: skip
WIKIS_OF_WIKIMEDIA = [
    f"{name}.wikimedia.org" for name in ("commons", "meta", "species", "incubator")
]


def is_wikimedia(site: str) -> bool:
    return is_listed(site, WIKIMEDIA)


def delay_for(site: str, settings: FetchSettings) -> float:
    """The seconds to leave between two requests to the site."""
    if settings.delay is not None:
        return settings.delay
    # The other hosts of wikimedia.org are services such as Phabricator, which want a second.
    is_service = is_listed(site, ["wikimedia.org"]) and not is_listed(site, WIKIS_OF_WIKIMEDIA)
    is_wiki = is_wikimedia(site) and not is_service
    return WIKIMEDIA_DELAY if is_wiki and is_contact(settings.contact) else USUAL_DELAY


@dataclass
class Turn:
    pause: float = 0.0  # how long the host asked to be left alone afterwards


@contextmanager
def turn_at(cache: Path, site: str, delay: float, max_wait: float) -> Iterator[Turn]:
    """Wait until the site may be asked.

    The lock and the time of the last request lie in the cache, so the limit also holds for a
    redirect from another shard, and for two runs at once.
    """
    with locked(cache / "hosts" / fingerprint(site)) as handle:
        handle.seek(0)
        sent = replied = pause = 0.0
        with suppress(ValueError):
            sent, replied, pause = map(float, handle.read().split())
        # A pause of under a second is a rate, of which the reply's own time is a part.
        last = min(sent + JITTER_SECONDS, replied) if delay < 1 and not pause else replied
        wait = min(last - time.time(), 0) + max(delay, pause)
        if wait > max_wait:
            raise RequestFailed("host asks for too long a wait", transient=True, wait=wait)
        time.sleep(max(wait, 0))
        turn = Turn()
        started = time.time()
        try:
            yield turn
        finally:
            handle.truncate(0)
            handle.write(f"{started} {time.time()} {turn.pause}")
