"""The Brave Search API."""

import logging
import time
from contextlib import suppress

from ngraft.errors import NgraftError
from ngraft.settings.sources import EngineSettings
from ngraft.sources.engines.base import Refused, SearchContext
from ngraft.sources.engines.remote import MAX_WAIT_SECONDS, RemoteEngine, ResultPage, links, section
from ngraft.sources.engines.serpapi import usual_country
from ngraft.sources.http.client import Reply

log = logging.getLogger(__name__)
LANGUAGES = {"zh": "zh-hans", "ja": "jp", "pt": "pt-br", "no": "nb"}
KNOWN_LANGUAGES = (
    "ar", "eu", "bn", "bg", "ca", "zh-hans", "hr", "cs", "da", "nl", "en", "et", "fi", "fr",
    "gl", "de", "gu", "he", "hi", "hu", "is", "it", "jp", "kn", "ko", "lv", "lt", "ms", "ml",
    "mr", "nb", "pl", "pt-br", "pa", "ro", "ru", "sr", "sk", "sl", "es", "sv", "ta", "te", "th",
    "tr", "uk", "vi",
)  # fmt: skip
KNOWN_COUNTRIES = (
    "AR", "AU", "AT", "BE", "BR", "CA", "CL", "DK", "FI", "FR", "DE", "HK", "IN", "ID", "IT",
    "JP", "KR", "MY", "MX", "NL", "NZ", "NO", "CN", "PL", "PT", "PH", "RU", "SA", "ZA", "ES",
    "SE", "CH", "TW", "TR", "GB", "US",
)  # fmt: skip
BY_COUNTRY = {("zh", "TW"): "zh-hant", ("zh", "HK"): "zh-hant", ("pt", "PT"): "pt-pt"}


def _seconds_until_allowed(reply: Reply) -> float:
    """How long to wait for the rate limit, by the reply's headers.

    Each header holds a pair: the per-second window, then the monthly one.
    """
    with suppress(ValueError):
        if float(reply.headers.get("X-RateLimit-Remaining", "1").split(",")[0]) <= 0:
            reset = float(reply.headers.get("X-RateLimit-Reset", "1").split(",")[0])
            return min(reset, MAX_WAIT_SECONDS)
    return 0


class Brave(RemoteEngine):
    paid = True
    page_size = 20
    max_pages = 10
    key_variable = "BRAVE_API_KEY"

    def __init__(self, settings: EngineSettings, searcher: SearchContext) -> None:
        super().__init__(settings, searcher)
        language = LANGUAGES.get(searcher.language, searcher.language)
        country = (settings.country or usual_country(searcher.language)).upper()
        self._country = country if country in KNOWN_COUNTRIES else "ALL"
        self._language = BY_COUNTRY.get((searcher.language, country), language)
        if language not in KNOWN_LANGUAGES:
            log.warning(f"brave has no search_lang {language}, so it searches without a language.")
            self._language = ""
        if settings.country and self._country == "ALL":
            log.warning(f"brave has no search.country {country}, so it searches all countries.")

    def ask(self, query: str, page: int) -> ResultPage:
        reply, data = self.get(
            self.endpoint("https://api.search.brave.com", "/res/v1/web/search"),
            {
                "q": query,
                "search_lang": self._language or None,
                "country": self._country,
                "count": self.page_size,
                "offset": page,
                "text_decorations": "false",
            },
            {"X-Subscription-Token": self.key},
        )
        wait = _seconds_until_allowed(reply)
        error = section(data, "error")
        self.not_before = time.monotonic() + wait
        if error.get("code") == "SUBSCRIPTION_TOKEN_INVALID" or reply.status in (401, 403):
            raise NgraftError(f"brave does not accept the API key. Check ${self.key_variable}.")
        if error.get("code") in ("QUOTA_LIMITED", "USAGE_LIMIT_EXCEEDED") or reply.status == 402:
            raise NgraftError(
                "The brave quota is spent. Add credit or wait for its reset, then run again. "
                "Answered queries are not repeated."
            )
        if reply.status == 429:
            raise Refused("HTTP 429", reply.retry_after or wait)
        self.require_answer(reply, data, f"{error.get('detail', '')} {error.get('meta', '')}")
        urls = links(section(data, "web").get("results"), "url")
        more = section(data, "query").get("more_results_available", True)
        return ResultPage(urls, bool(urls and more))
