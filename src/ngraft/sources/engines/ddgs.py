"""The ddgs library, which reads the result pages of several search sites."""

from ngraft.errors import NgraftError
from ngraft.settings.sources import EngineSettings
from ngraft.sources.engines.base import Refused, SearchContext
from ngraft.sources.engines.remote import ALWAYS_FOUND, RemoteEngine, ResultPage, links
from ngraft.sources.engines.serpapi import usual_country

# They answer even when every search site refuses, which would hide the refusal.
ENCYCLOPEDIAS = ("wikipedia", "grokipedia")
TIMEOUT_SECONDS = 20


class Ddgs(RemoteEngine):
    requests_per_minute = 20

    def __init__(self, settings: EngineSettings, searcher: SearchContext) -> None:
        super().__init__(settings, searcher)
        try:
            import ddgs.engines
            import ddgs.exceptions
        except ImportError as error:
            raise NgraftError("The ddgs engine is an extra. Install ngraft[ddgs].") from error
        self._library = ddgs
        sites = sorted(ddgs.engines.ENGINES["text"].keys() - {*ENCYCLOPEDIAS})
        named = [name.strip() for name in (settings.backend or "auto").split(",")]
        self._backends = sites if named in (["auto"], ["all"]) else named
        if unknown := {*self._backends} - {*sites}:
            raise NgraftError(
                f"search.backend is {min(unknown)}, which ddgs does not offer as a web search. "
                f"Choose from {', '.join(sites)}."
            )
        country = settings.country or usual_country(searcher.language)
        self._region = f"{country.lower()}-{searcher.language}"

    def _urls(self, query: str, page: int) -> list[str]:
        try:
            if self.settings.url:  # the library has no such option; its DuckDuckGo reader does
                from ddgs.engines.duckduckgo import Duckduckgo

                reader = Duckduckgo(timeout=TIMEOUT_SECONDS)
                reader.search_url = self.settings.url
                return [hit.href for hit in reader.search(query, self._region, page=page + 1) or []]
            hits = self._library.DDGS(timeout=TIMEOUT_SECONDS).text(
                query, region=self._region, page=page + 1, backend=",".join(self._backends)
            )
        except self._library.exceptions.DDGSException as error:
            if "No results" not in str(error):
                raise Refused(self.quoted(error)) from None
            return []
        return links(hits, "href")

    def ask(self, query: str, page: int) -> ResultPage:
        urls = self._urls(query, page)
        # Throttling looks just like no hits. Believe it only if a sure query is answered, and
        # this one then stays empty.
        if not urls and not self._urls(ALWAYS_FOUND, 0):
            raise Refused("throttled")
        urls = urls or self._urls(query, page)
        # Each call takes the sites in a new order, so only a single site has a second page.
        return ResultPage(urls, bool(urls and (self.settings.url or len(self._backends) == 1)))
