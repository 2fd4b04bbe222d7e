"""Wikipedia, or any other MediaWiki."""

import logging
import re
from urllib.parse import quote, urljoin

from ngraft.errors import NgraftError
from ngraft.settings.sources import EngineSettings, FetchSettings
from ngraft.sources.engines.base import Refused, Rejected, SearchContext
from ngraft.sources.engines.remote import (
    USUAL_REPLY_SECONDS,
    RemoteEngine,
    ResultPage,
    links,
    section,
)
from ngraft.sources.http.addresses import site_of
from ngraft.sources.http.contact import is_contact
from ngraft.sources.http.politeness import delay_for, is_wikimedia

log = logging.getLogger(__name__)
LAG_SECONDS = 5
EDITIONS = {"yue": "zh-yue"}  # where the language code only redirects
TIMED_OUT = re.compile("timed.out", re.IGNORECASE)


class Wikipedia(RemoteEngine):
    page_size = 50
    pause_after_slow_reply = 5.0  # as Wikimedia's robot policy asks
    trusted_links = True  # they are built on the endpoint's host, whatever the reply

    def __init__(self, settings: EngineSettings, searcher: SearchContext) -> None:
        super().__init__(settings, searcher)
        edition = EDITIONS.get(searcher.language, searcher.language)
        self.api = self.endpoint(f"https://{edition}.wikipedia.org", "/w/api.php")
        has_contact = is_contact(searcher.contact)
        if is_wikimedia(site_of(self.api) or ""):
            self.requests_per_minute = 120 if has_contact else 10
        if not has_contact:
            log.warning(
                "Wikis ask who is searching, and Wikimedia's are 5 to 12 times slower for "
                "strangers. "
                "Put your e-mail address or a URL in fetch.contact."
            )

    def seconds_per_page(self, fetching: FetchSettings) -> float:
        delay = delay_for(site_of(self.api) or "", fetching)
        return max(delay, USUAL_REPLY_SECONDS) if delay < 1 else delay + USUAL_REPLY_SECONDS

    def _link(self, title: str, article_path: object) -> str:
        name = quote(title.replace(" ", "_"), safe="/:(),", errors="replace")
        if isinstance(article_path, str) and re.fullmatch(r"/(?![/\\]).*\$1.*", article_path):
            return urljoin(self.api, article_path).replace("$1", name)
        if self.api.endswith("/w/api.php"):
            return f"{self.api.removesuffix('/w/api.php')}/wiki/{name}"
        return f"{self.api.removesuffix('api.php')}index.php?title={name}"

    def ask(self, query: str, page: int) -> ResultPage:
        params = {"action": "query", "list": "search", "format": "json", "maxlag": LAG_SECONDS}
        # A wiki without CirrusSearch looks only at titles unless told otherwise.
        params |= {"srsearch": query.lower(), "srwhat": "text", "srprop": ""}
        params |= {"srlimit": self.page_size, "sroffset": page * self.page_size}
        if not is_wikimedia(site_of(self.api) or ""):
            params["meta"] = "siteinfo"  # for the form of its addresses
        reply, data = self.get(self.api, params)
        if reply.status == 403:
            raise NgraftError("The wiki refuses ngraft. Put your e-mail address in fetch.contact.")
        self.require_answer(reply, data)
        if code := self.quoted(section(data, "error").get("code", "")):
            if code == "maxlag":
                raise Refused("the wiki lags", max(reply.retry_after or 0, LAG_SECONDS))
            if "too-long" in code or "regex" in code or "parse" in code:
                raise Rejected(code)
            if "disabled" in code or "denied" in code:
                raise NgraftError(
                    f"The wiki does not allow searching ({code}). Use another engine."
                )
            raise Refused(code, reply.retry_after)
        answer = section(data, "query")
        path = section(answer, "general").get("articlepath")
        urls = [self._link(title, path) for title in links(answer.get("search"), "title")]
        cut_short = TIMED_OUT.search(str(data.get("warnings", "")))
        if cut_short and not urls:
            raise Refused("the search timed out")
        return ResultPage(urls, "continue" in data, complete=not cut_short)
