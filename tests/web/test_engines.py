"""Every client against a loopback server that replies as its service documents."""

import gzip
import io

import brotlicffi
import msgspec
import pytest
from support.server import as_json, as_page
from warcio.statusandheaders import StatusAndHeaders
from warcio.warcwriter import WARCWriter

from ngraft.config.schema import defaults, schema
from ngraft.errors import NgraftError
from ngraft.settings.sources import EngineSettings
from ngraft.sources.archive import read_stored, stored_pages
from ngraft.sources.engines import make_engine
from ngraft.sources.engines.base import SearchContext
from ngraft.sources.queries import Query
from ngraft.sources.search import search

KEY = "secret-key-123"
PATHS = {
    "searxng": "/search",
    "brave": "/res/v1/web/search",
    "serpapi": "/search.json",
    "wikipedia": "/w/api.php",
    "ddgs": "/",
}


def links(start, count):
    return [f"https://example.org/{number}" for number in range(start, min(start + count, 45))]


def duckduckgo(urls):
    hits = "".join(f'<div class="body"><h2>t</h2><a href="{url}">b</a></div>' for url in urls)
    return f"<html><body>{hits}<p>end</p></body></html>"


def answer(name, request):
    """A service with 45 hits for every query."""
    p = request.params
    if name == "searxng":
        return as_json({"results": [{"url": u} for u in links(10 * int(p["pageno"]) - 10, 10)]})
    if name == "brave":
        found = links(int(p["offset"]) * int(p["count"]), int(p["count"]))
        return as_json(
            {"web": {"results": [{"url": u} for u in found]}} if found else {"type": "search"}
        )
    if name == "serpapi":
        start = int(p["start"]) if p["engine"] == "google" else int(p["first"]) - 1
        return as_json({"organic_results": [{"link": u} for u in links(start, 10)]})
    if name == "ddgs":
        return duckduckgo(links(int(p.get("s", 0)), 15 if "s" in p else 10))
    return as_json({"query": {"search": [{"title": f"Ink & type {n}?"} for n in range(45)]}})


@pytest.fixture
def engine(server, tmp_path, monkeypatch):
    monkeypatch.setenv("BRAVE_API_KEY", KEY)
    monkeypatch.setenv("SERPAPI_API_KEY", KEY)

    def engine(name, *first_replies, language="cs", contact="me@lab.localhost", **changes):
        server.routes[PATHS.get(name)] = [*first_replies, lambda request: answer(name, request)]
        own = {"engine": name, "url": server.url, "retry_wait": 0.01, "retries": 2}
        own |= {"requests_per_minute": 60000, "budget": None, **changes}
        settings = msgspec.convert(defaults(schema())["search"] | own, EngineSettings)
        return make_engine(settings, SearchContext(language, contact, tmp_path / "cache"))

    return engine


def queries(count, pages=5):
    return [Query(f"query {number}", 1, pages) for number in range(count)]


@pytest.mark.parametrize(
    ("name", "backend", "requests", "language"),
    [
        ("searxng", None, 3, {"language": "cs", "format": "json"}),
        ("brave", None, 2, {"search_lang": "cs"}),
        ("serpapi", None, 3, {"hl": "cs", "gl": "cz", "api_key": KEY}),
        ("serpapi", "bing", 3, {"cc": "cz"}),
        ("ddgs", None, 2, {"l": "cz-cs"}),
    ],
)
def test_paging_language_and_the_cache(server, engine, name, backend, requests, language):
    for _ in range(2):
        pages = engine(name, backend=backend).search("žlutý & kůň", 25)
        assert [page.url for page in pages] == links(0, 25)
        assert not any(page.trusted for page in pages)
    assert len(server.requests) == requests
    assert server.requests[0].params.items() >= {"q": "žlutý & kůň", **language}.items()


def test_wikipedia_titles_become_links_on_its_endpoint(server, engine):
    [page] = engine("wikipedia").search("ink", 1)
    assert (page.url, page.trusted) == (f"{server.url}/wiki/Ink_%26_type_0%3F", True)
    assert "me@lab.localhost" in server.requests[0].headers["User-Agent"]


@pytest.mark.parametrize(
    ("name", "refusal"),
    [
        ("searxng", (429, {}, "Too Many Requests")),
        ("searxng", as_json({"results": [], "unresponsive_engines": [["bing", "timeout"]]})),
        ("searxng", (200, {}, "<html>a login page</html>")),
        ("brave", as_json({"error": {"code": "RATE_LIMITED"}}, 429)),
        ("serpapi", as_json({"error": f"Too many requests for {KEY}"}, 429)),
        ("serpapi", as_json({"error": "Try again"}, 503)),
        ("wikipedia", (429, {}, "<html>slow down</html>")),
        ("wikipedia", as_json({"error": {"code": "cirrussearch-too-busy-error"}})),
        ("ddgs", (202, {}, "")),
    ],
)
def test_a_refusal_is_never_no_hits_and_the_rerun_asks_only_the_rest(server, engine, name, refusal):
    client = engine(name)

    def refuses_from_the_third(request):
        asked = request.params.get("q") or request.params["srsearch"]
        return answer(name, request) if asked in ("query 0", "query 1") else refusal

    server.routes[PATHS[name]] = refuses_from_the_third
    with pytest.raises(NgraftError, match="run again") as error:
        search([client], queries(4))
    assert KEY not in str(error.value)
    assert client.requests_needed(queries(4)) == 2
    server.requests.clear()
    assert all(len(urls) == 5 for urls in search([engine(name)], queries(4)).urls.values())
    assert len(server.requests) == 2


@pytest.mark.parametrize(
    ("name", "reply"),
    [
        ("searxng", as_json({"results": [], "unresponsive_engines": []})),
        ("brave", as_json({"type": "search"})),
        ("serpapi", as_json({"error": "no results", "search_metadata": {"status": "Success"}})),
        ("wikipedia", as_json({"query": {"search": []}})),
    ],
)
def test_no_hits_is_an_answer_and_is_cached(engine, name, reply):
    assert engine(name, reply).search("rare", 25) == []
    assert engine(name).search("rare", 25) == []


@pytest.mark.parametrize(
    ("name", "reply", "remedy"),
    [
        ("brave", as_json({"error": {"code": "SUBSCRIPTION_TOKEN_INVALID"}}, 422), "BRAVE_API_KEY"),
        ("brave", as_json({"error": {"code": "QUOTA_LIMITED"}}, 429), "quota is spent"),
        ("brave", as_json({}, 402), "quota is spent"),
        ("serpapi", as_json({"error": f"Invalid API key {KEY}"}, 401), "SERPAPI_API_KEY"),
        (
            "serpapi",
            as_json({"error": "Your account has run out of searches."}, 429),
            "quota is spent",
        ),
        ("searxng", (403, {}, "Forbidden"), "search.formats"),
        ("wikipedia", (403, {}, "Forbidden"), "fetch.contact"),
        ("wikipedia", (429, {"Retry-After": 7200}, ""), "120 minutes"),
    ],
)
def test_what_waiting_cannot_mend_stops_at_once_with_the_remedy(
    server, engine, name, reply, remedy
):
    with pytest.raises(NgraftError, match=remedy) as error:
        search([engine(name, reply)], queries(3))
    assert len(server.requests) == 1
    assert KEY not in str(error.value)


def test_a_key_reaches_neither_the_cache_nor_an_error(engine, tmp_path, closed_port, monkeypatch):
    engine("serpapi").search("ink", 5)
    [stored] = tmp_path.rglob("*.gz")
    assert KEY.encode() not in gzip.decompress(stored.read_bytes())
    with pytest.raises(NgraftError, match="connection failed") as error:
        search([engine("serpapi", url=f"http://127.0.0.1:{closed_port}")], queries(1))
    assert KEY not in str(error.value)
    monkeypatch.delenv("SERPAPI_API_KEY")
    with pytest.raises(NgraftError, match="SERPAPI_API_KEY"):
        engine("serpapi").search("type", 5)


@pytest.mark.parametrize(
    ("name", "first", "changes"),
    [
        ("searxng", (429, {"Retry-After": 1}, ""), {}),
        ("searxng", as_json({"results": []}), {"requests_per_minute": 60}),
        ("brave", as_json({"a": 1}, X_RateLimit_Remaining="0, 99", X_RateLimit_Reset="1, 999"), {}),
        ("wikipedia", as_json({"error": {"code": "maxlag"}}, Retry_After=1), {}),
    ],
)
def test_the_pace_follows_the_service(server, engine, name, first, changes, clock, monkeypatch):
    monkeypatch.setattr("ngraft.sources.engines.wikipedia.LAG_SECONDS", 1)
    search([engine(name, first, **changes)], queries(2))
    assert server.requests[1].time - server.requests[0].time >= 0.99


def test_one_invalid_query_is_skipped_with_a_warning(engine, caplog):
    invalid = as_json({"error": {"code": "VALIDATION", "detail": "too odd"}}, 422)
    assert list(search([engine("brave", invalid)], queries(2)).urls) == ["query 1"]
    assert "too odd" in caplog.text


def test_searxng_operators_stay_text(server, engine):
    engine("searxng").search("!bang :de <3", 1)
    assert server.requests[0].params["q"] == "bang de 3"


def test_ddgs_tells_no_hits_from_throttling(server, engine, monkeypatch):
    from ddgs.engines import ENGINES
    from ddgs.engines.duckduckgo import Duckduckgo

    # The library's metasearch, with one reader and that one on loopback.
    monkeypatch.setattr(Duckduckgo, "search_url", server.url)
    monkeypatch.setitem(ENGINES, "text", {"duckduckgo": Duckduckgo})
    client = engine("ddgs", url=None, backend="duckduckgo", requests_per_minute=6000)
    server.routes["/"] = lambda r: duckduckgo([] if r.params["q"] == "rare" else links(0, 3))
    assert len(client.search("ink", 5)) == 3
    assert client.search("rare", 5) == []
    server.routes["/"] = (202, {}, "")
    with pytest.raises(NgraftError, match="throttled"):
        search([client], queries(1))


def test_engines_combine(engine, write):
    listed = write(
        "urls.txt", "\ufeff# mine\r\nhttps://example.org/0#top\r\n\r\nhttp://b.example/\r\n"
    )
    found = search([engine("searxng"), engine("urls", urls=str(listed))], queries(1, 2))
    trusted = {url: page.trusted for url, page in found.pages.items()}
    assert trusted == {links(0, 1)[0]: True, links(1, 1)[0]: False, "http://b.example/": True}


def test_local_search_covers_pages_text_and_warc_and_indexes_once(engine, write, tmp_path):
    write("web/site/phrase.html", as_page("We use movable type here."))
    write("web/site/apart.txt", "Some type is movable here.")
    write("web/zh.html", as_page("打开电子表格。"))
    with write("web/crawl.warc.gz", b"").open("wb") as stream:
        writer = WARCWriter(stream)
        for name, status in (("gone", "404 Not Found"), ("ink", "200 OK")):
            headers = StatusAndHeaders(status, [("Content-Type", "text/html")], "HTTP/1.1")
            body = io.BytesIO(as_page("Ink dries.").encode())
            writer.write_record(
                writer.create_warc_record(
                    f"http://a.example/{name}", "response", body, http_headers=headers
                )
            )

    def found(query):
        return engine("local", pages=str(tmp_path / "web")).search(query, 5)

    assert [page.url.rpartition("/")[2] for page in found("movable type")] == [
        "phrase.html",
        "apart.txt",
    ]
    assert len(found("表格")) == 1
    [page] = found('ink" AND (')
    assert page.url == "http://a.example/ink"
    assert read_stored(page.file, page.offset, 9999) == (
        as_page("Ink dries.").encode(),
        "text/html",
    )
    assert len(list(tmp_path.glob("cache/index/*/*/meta.json"))) == 1
    write("web/new.txt", "Vellum lasts.")
    assert len(found("vellum")) == 1


def test_a_wiki_is_asked_for_text_in_lower_case_and_gives_its_own_addresses(server, engine):
    found = {"general": {"articlepath": "/view/$1"}, "search": [{"title": "Ink"}]}
    [page] = engine("wikipedia", as_json({"query": found})).search("IS NOT LOADED", 1)
    assert page.url == f"{server.url}/view/Ink"
    assert server.requests[0].params.items() >= {("srsearch", "is not loaded"), ("srwhat", "text")}


@pytest.mark.parametrize(
    ("name", "changes", "seconds"),
    [
        ("wikipedia", {}, 1),
        ("wikipedia", {"url": None}, 0.5),
        ("wikipedia", {"url": "https://en.wikibooks.org", "contact": "just a name"}, 6),
        ("searxng", {}, 2),
        ("serpapi", {}, 3.6),
    ],
)
def test_every_endpoint_has_a_pace(engine, name, changes, seconds):
    assert engine(name, requests_per_minute=None, **changes).interval == pytest.approx(seconds)


def test_a_wikis_partial_answer_is_not_cached_and_a_lasting_error_not_retried(server, engine):
    warning = {"search": {"*": "The search timed out, only partial results are available."}}
    partial = as_json({"warnings": warning, "query": {"search": [{"title": "Ink"}]}})
    assert len(engine("wikipedia", partial).search("ink", 5)) == 1
    assert len(engine("wikipedia").search("ink", 5)) == 5
    with pytest.raises(NgraftError, match="does not allow searching"):
        engine("wikipedia", as_json({"error": {"code": "search-text-disabled"}})).search("a", 5)
    assert len(server.requests) == 3


def test_one_suspended_engine_behind_searxng_blocks_nothing(server, engine):
    client, suspended = engine("searxng"), [["bing", "Suspended: CAPTCHA"]]

    def runs_out(request):
        hits = 3 * (request.params["pageno"] == "1" and request.params["q"] != "rare")
        urls = [{"url": url} for url in links(0, hits)]
        return as_json({"results": urls, "unresponsive_engines": suspended})

    server.routes["/search"] = runs_out
    assert (len(client.search("ink", 50)), client.search("rare", 50)) == (3, [])


@pytest.mark.parametrize(
    ("language", "country", "sent"),
    [
        ("cs", None, ("cs", "ALL")),
        ("de", None, ("de", "DE")),
        ("el", None, (None, "ALL")),
        ("zh", "tw", ("zh-hant", "TW")),
    ],
)
def test_brave_gets_only_the_languages_and_countries_it_lists(
    server, engine, language, country, sent
):
    engine("brave", language=language, country=country).search("ink", 1)
    assert tuple(map(server.requests[0].params.get, ["search_lang", "country"])) == sent


def test_serpapi_sits_out_its_hourly_cap_and_names_a_real_country(
    server, engine, clock, monkeypatch
):
    monkeypatch.setattr("ngraft.sources.engines.serpapi.HOURLY_CAP_WAIT", 0.5)
    capped = as_json({"error": "Hourly throughput limit reached"}, 429)
    assert engine("serpapi", capped, language="eo").search("ink", 1)
    assert server.requests[1].time - server.requests[0].time >= 0.5
    assert server.requests[0].params["gl"] == "us"


def test_ddgs_takes_no_answer_from_an_encyclopedia_for_the_webs(server, engine, monkeypatch):
    from ddgs.engines import ENGINES
    from ddgs.engines.duckduckgo import Duckduckgo

    class Throttled(Duckduckgo):
        search_url = f"{server.url}/web"

    class Encyclopedia(Duckduckgo):
        search_url, provider = f"{server.url}/wiki", "wikipedia"

    monkeypatch.setitem(ENGINES, "text", {"duckduckgo": Throttled, "wikipedia": Encyclopedia})
    server.routes |= {"/web": (202, {}, ""), "/wiki": duckduckgo(links(0, 1))}
    with pytest.raises(NgraftError, match="throttled"):
        search([engine("ddgs", url=None)], queries(1))
    with pytest.raises(NgraftError, match="does not offer"):
        engine("ddgs", url=None, backend="google")
    assert not server.asked("/wiki")


def test_a_budget_goes_to_every_querys_first_hit_first(server, engine):
    client = engine("searxng", budget=4)
    server.routes["/search"] = lambda r: as_json(
        {"results": [{"url": f"{url}/{r.params['q'][-1]}"} for url in links(0, 5)]}
    )
    assert [len(urls) for urls in search([client], queries(3)).urls.values()] == [2, 1, 1]


def test_match_all_requires_every_word(engine, write, tmp_path):
    write("web/both.txt", "The H.264 codec packs video.")
    write("web/one.txt", "Another codec, number 264.")
    for match, count in (("any", 2), ("all", 1)):
        client = engine("local", pages=str(tmp_path / "web"), match=match)
        assert len(client.search("h.264 codec", 5)) == count


def test_brotli_records_are_unpacked_and_other_collections_named(write, tmp_path, caplog):
    with write("web/a.warc", b"").open("wb") as stream:
        fields = [("Content-Type", "text/html"), ("Content-Encoding", "br")]
        headers, writer = StatusAndHeaders("200 OK", fields, "HTTP/1.1"), WARCWriter(stream, False)
        body = io.BytesIO(brotlicffi.compress(b"<p>Ink dries.</p>"))
        record = writer.create_warc_record(
            "http://a.example/", "response", body, http_headers=headers
        )
        writer.write_record(record)
    others = (".warc.zst", ".wacz", ".jsonl", ".parquet", ".zim")
    for suffix in others:
        write(f"web/b{suffix}", "x")
    [page] = stored_pages(tmp_path / "web")
    assert read_stored(page.file, page.offset, 99)[0] == b"<p>Ink dries.</p>"
    assert all(f"1 {suffix} files" in caplog.text for suffix in others)


def test_a_zim_file_is_searched_by_its_own_index(engine, tmp_path, write):
    from libzim.writer import Creator, Hint, Item, StringProvider

    class Article(Item):
        def __init__(self, path, text):
            self.get_path = self.get_title = lambda: path
            self.get_mimetype = lambda: "text/html"
            self.get_contentprovider = lambda: StringProvider(as_page(text))
            self.get_hints = lambda: {Hint.FRONT_ARTICLE: True}

    with Creator(path := tmp_path / "a.zim").config_indexing(True, "eng") as creator:
        creator.add_item(Article("Type", "We use movable type here."))
        creator.add_item(Article("Feast", "Easter is a movable feast."))
    [page] = engine("zim", pages=str(path)).search("movable type", 5)
    assert b"movable type" in read_stored(page.file, page.offset, 999)[0]
    with pytest.raises(NgraftError, match="not a whole ZIM"):
        engine("zim", pages=str(write("b.zim", path.read_bytes()[:200])))


def test_a_wiki_that_answers_slowly_is_left_alone_for_five_seconds(engine, clock):
    def slow(request):
        clock.sleep(1.1)
        return answer("wikipedia", request)

    (wiki := engine("wikipedia", slow)).search("ink", 1)
    assert wiki.not_before == pytest.approx(clock.monotonic() + 5, abs=0.01)
