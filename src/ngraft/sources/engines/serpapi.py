"""Google's and Bing's results through SerpApi."""

from babel.core import get_global

from ngraft.errors import NgraftError
from ngraft.sources.engines.base import Refused
from ngraft.sources.engines.remote import RemoteEngine, ResultPage, links, section

BING_MARKETS = frozenset(
    [
        "es-AR",
        "en-AU",
        "de-AT",
        "nl-BE",
        "fr-BE",
        "pt-BR",
        "en-CA",
        "fr-CA",
        "es-CL",
        "da-DK",
        "fi-FI",
        "fr-FR",
        "de-DE",
        "zh-HK",
        "en-IN",
        "en-ID",
        "it-IT",
        "ja-JP",
        "ko-KR",
        "en-MY",
        "es-MX",
        "nl-NL",
        "en-NZ",
        "no-NO",
        "zh-CN",
        "pl-PL",
        "en-PH",
        "ru-RU",
        "en-ZA",
        "es-ES",
        "sv-SE",
        "fr-CH",
        "de-CH",
        "zh-TW",
        "tr-TR",
        "en-GB",
        "en-US",
        "es-US",
    ]
)
HOURLY_CAP_WAIT = 600.0  # as often as search.retries allows, which by default is an hour


def usual_country(language: str) -> str:
    """The code of the country where the language is likeliest to be used."""
    region = str(get_global("likely_subtags").get(language, "_US")).rsplit("_", 1)[-1]
    return region if region.isalpha() else "US"  # Esperanto's is 001, the world


class SerpApi(RemoteEngine):
    paid = True
    key_variable = "SERPAPI_API_KEY"
    requests_per_minute = 1000 / 60  # the hourly cap of the plan with 5,000 searches

    def _parameters(self, page: int) -> dict[str, object]:
        language = self.searcher.language
        first = page * self.page_size
        country = self.settings.country or usual_country(language)
        if self.settings.backend == "bing":
            market = f"{language}-{country.upper()}"
            place = {"mkt": market} if market in BING_MARKETS else {"cc": country.lower()}
            return {"engine": "bing", **place, "first": first + 1}
        interface = "zh-cn" if language == "zh" else language
        return {"engine": "google", "hl": interface, "gl": country.lower(), "start": first}

    def ask(self, query: str, page: int) -> ResultPage:
        reply, data = self.get(
            self.endpoint("https://serpapi.com", "/search.json"),
            {**self._parameters(page), "q": query, "api_key": self.key},
        )
        error = self.quoted(data.get("error", ""))
        if reply.status in (401, 403):
            raise NgraftError(f"serpapi does not accept the API key. Check ${self.key_variable}.")
        if "run out of searches" in error:
            raise NgraftError(
                "The serpapi quota is spent. Add searches or wait for the plan to renew, then "
                "run again. Answered queries are not repeated."
            )
        if reply.status == 429 and "hour" in error.lower():
            raise Refused("the plan's hourly cap is reached", reply.retry_after or HOURLY_CAP_WAIT)
        self.require_answer(reply, data, error)
        # An empty result comes as an error too, but with the status Success.
        if error and section(data, "search_metadata").get("status") != "Success":
            raise Refused(error)
        urls = links(data.get("organic_results"), "link")
        return ResultPage(urls, bool(urls))
