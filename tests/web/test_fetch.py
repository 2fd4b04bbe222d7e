import gzip
import threading
import time
from email.utils import formatdate
from itertools import pairwise

import pytest

from ngraft import NgraftError
from ngraft.config.schema import defaults, schema
from ngraft.settings.sources import FetchSettings
from ngraft.sources.http.addresses import is_listed, is_public, site_of
from ngraft.sources.http.cache import Cache
from ngraft.sources.http.crawl import crawl, sharding, vital_sites
from ngraft.sources.http.politeness import delay_for
from ngraft.sources.page import Page, Parsed


@pytest.fixture
def fetch(tmp_path):
    def fetch(*urls, trusted=True, language=None, **changes):
        settings = FetchSettings(**defaults(schema())["fetch"] | {"delay": 0} | changes)
        pages = [Page(url, site_of(url), trusted) for url in urls]
        crawl(pages, settings, tmp_path, tmp_path / "journal", language, vital_sites(pages))
        return [page.dropped for page in pages]

    return fetch


def redirect(url):
    return 302, {"Location": url}, ""


def cut_gzip(request):
    packed = gzip.compress(str(list(range(9000))).encode())
    request.wire.write(b"HTTP/1.0 200 OK\r\nContent-Encoding: gzip\r\n\r\n" + packed[:-999])


def drip(start):
    def route(request):
        request.wire.write(start)
        for _ in range(200):
            request.wire.write(b"x")
            time.sleep(0.05)

    return route


def test_a_page_is_fetched_once_and_with_the_operators_contact(server, fetch, tmp_path):
    server.routes["/a"] = (200, {"Content-Encoding": "gzip"}, gzip.compress(b"text"))
    for _ in range(2):
        assert fetch(f"{server.url}/a", contact="me@lab.localhost\r\nX-Evil: 1") == [None]
    [request] = server.asked("/a")
    assert request.headers["User-Agent"].startswith("ngraft/")
    assert "me@lab.localhost" in request.headers["User-Agent"]
    assert "X-Evil" not in request.headers
    assert Cache(tmp_path, "pages").get(f"{server.url}/a").body == b"text"


@pytest.mark.parametrize(
    ("route", "reason"),
    [
        (drip(b"HTTP/1.0 200 OK\r\n\r\n"), "timed out"),
        (drip(b"HTTP/1.0 200 OK\r\nX-Slow: "), "timed out"),
        ((503, {}, ""), "HTTP 503"),
        ((404, {}, ""), "HTTP 404"),
        (lambda request: None, "connection failed"),
        ((200, {"Content-Length": 99, "Connection": "close"}, "cut short"), "connection failed"),
        (redirect("/bad"), "redirect loop"),
        (lambda request: redirect(f"/bad?n={request.time}"), "too many redirects"),
        (redirect("file:///no/such/file"), "not a web URL"),
        (redirect("http://["), "malformed URL"),
        ("x" * 200_000, "too large"),
        ((200, {"Content-Encoding": "gzip"}, gzip.compress(bytes(50_000_000))), "too large"),
        ((200, {"Content-Encoding": "gzip"}, "not gzip"), "damaged compression"),
        (cut_gzip, "cut short"),
    ],
    ids=range(14),
)
def test_a_bad_page_is_dropped_with_its_reason_and_the_rest_go_on(server, fetch, route, reason):
    server.routes = {"/bad": route, "/good": "text"}
    urls = f"{server.url}/bad", f"{server.url}/good"
    timeout = 1.5 if reason == "timed out" else 60
    if reason == "timed out":  # so that a busy machine cannot time the good page out as well
        assert fetch(urls[1]) == [None]
    assert fetch(*urls, timeout=timeout, retries=1, max_bytes=100_000) == [reason, None]


def test_a_passing_failure_is_not_cached(server, fetch):
    server.routes["/a"] = [(503, {}, ""), "text"]
    assert fetch(f"{server.url}/a", retries=0) == ["HTTP 503"]
    assert fetch(f"{server.url}/a", retries=0) == [None]


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_obeyed(server, fetch, clock, as_date):
    def busy(_):
        return 429, {"Retry-After": formatdate(clock.time() + 2, usegmt=True) if as_date else 2}, ""

    server.routes["/a"] = [busy, "text"]
    assert fetch(f"{server.url}/a") == [None]
    first, second = server.asked("/a")
    assert second.time - first.time == pytest.approx(2, abs=0.01)


def test_a_host_that_asks_for_hours_is_left_alone(server, fetch):
    server.routes = {"/a": (429, {"Retry-After": 7200}, ""), "/b": "text"}
    assert fetch(f"{server.url}/a", f"{server.url}/b") == [
        "HTTP 429",
        "host asks for too long a wait",
    ]
    assert not server.asked("/b")


def test_robots_rules_take_the_longest_match_and_hold_after_a_redirect(server, fetch):
    rules = "\ufeffUser-agent: *\nDisallow: /p\nAllow: /p/open\nDisallow: /*.doc$\n"
    server.routes = {"/robots.txt": rules, "/p/open": "text", "/moved": redirect("/p/shut")}
    urls = [f"{server.url}{path}" for path in ("/p/open", "/p/shut", "/a.doc", "/moved")]
    assert fetch(*urls) == [None, *["disallowed by robots.txt"] * 3]
    assert [request.path for request in server.requests] == ["/robots.txt", "/p/open", "/moved"]


@pytest.mark.parametrize(("status", "reason"), [(403, None), (503, "robots.txt unreachable")])
def test_robots_errors_follow_rfc_9309(server, fetch, status, reason):
    server.routes = {"/robots.txt": (status, {}, "User-agent: *\nDisallow: /"), "/a": "text"}
    assert fetch(f"{server.url}/a", retries=0) == [reason]


def test_a_dead_host_is_dropped(fetch, closed_port):
    assert fetch(f"http://127.0.0.1:{closed_port}/a", retries=0) == ["robots.txt unreachable"]


def test_hosts_are_crawled_together_and_each_at_its_own_pace(server, other_server, fetch, clock):
    both = threading.Barrier(2, timeout=10)  # neither answers until the other is asked too

    def page(_):
        both.wait()
        return "text"

    paces = {server: 1, other_server: 3}
    for host, pace in paces.items():
        host.routes = {"/robots.txt": f"User-agent: ngraft\nCrawl-delay: {pace}", "/p": page}
    urls = (f"{host.url}/p?n={n}" for host in paces for n in range(3))
    assert not any(fetch(*urls, timeout=60))
    for host, pace in paces.items():
        assert min(b.time - a.time for a, b in pairwise(host.requests)) >= pace


def test_a_delay_of_under_a_second_is_kept_and_no_more(server, fetch, clock):
    server.routes["/robots.txt"] = "User-agent: ngraft\nCrawl-delay: 0.3"
    assert not any(fetch(*many(server, 3)))
    gaps = [b.time - a.time for a, b in pairwise(server.requests)]
    assert gaps == pytest.approx([0.3] * 3, abs=0.001)


def test_a_found_link_may_not_lead_to_a_private_address(server, fetch):
    server.routes["/a"] = "text"
    by_name = f"http://localhost:{server.server_port}/a"
    assert fetch(f"{server.url}/a", by_name, trusted=False) == ["private address"] * 2
    assert not server.requests
    assert fetch(f"{server.url}/a", trusted=False, allow_private=True) == [None]


def test_a_listed_url_may_redirect_only_within_its_own_site(server, other_server, fetch):
    server.routes = {"/in": redirect("/a"), "/a": "text", "/out": redirect(f"{other_server.url}/a")}
    assert fetch(f"{server.url}/in", f"{server.url}/out") == [None, "private address"]
    assert not other_server.requests


@pytest.mark.parametrize(
    ("guard", "reason"),
    [
        (lambda listed, other: {}, "private address"),
        (lambda listed, other: {"allow_private": True, "block_hosts": [other]}, "host blocked"),
        (
            lambda listed, other: {"allow_private": True, "allow_hosts": [listed]},
            "host not allowed",
        ),
    ],
    ids=["private", "blocked", "not allowed"],
)
def test_guards_judge_the_host_that_is_really_asked(server, other_server, fetch, guard, reason):
    disguised = f"{other_server.url}\\@{site_of(server.url)}/x"
    server.routes["/out"] = redirect(disguised)
    assert fetch(f"{server.url}/out", **guard(server.url, other_server.url)) == [reason]
    assert site_of(disguised) == site_of(other_server.url)
    assert not other_server.requests


def test_a_redirect_of_robots_txt_may_not_reach_a_private_address(server, other_server, fetch):
    server.routes["/robots.txt"] = redirect(f"{other_server.url}\\@{site_of(server.url)}/x")
    assert fetch(f"{server.url}/a") == ["robots.txt unreachable"]
    assert not other_server.requests


@pytest.mark.parametrize(
    "path",
    ["/y/../secret", "/y/%2e%2E/secret", "/./secret", "/%73ecret", "//secret", "/y/..%2fsecret"],
)
def test_robots_rules_judge_the_path_that_is_really_asked(server, fetch, path):
    server.routes["/robots.txt"] = "User-agent: *\nDisallow: /secret"
    server.routes["/moved"] = redirect(server.url + path)
    assert fetch(server.url + path, f"{server.url}/moved") == ["disallowed by robots.txt"] * 2
    assert [request.path for request in server.requests] == ["/robots.txt", "/moved"]


def test_private_addresses_are_known_in_every_notation():
    private = (
        "127.0.0.2 10.1.2.3 192.168.0.1 169.254.1.1 100.64.0.1 0.0.0.0 224.0.0.1 ::1 fe80::1%lo"
    )
    wrapped = "fd00::1 ::ffff:127.0.0.1 64:ff9b::a00:1 2002:a00:1::"
    assert not any(map(is_public, f"{private} {wrapped}".split()))
    assert all(map(is_public, ["8.8.8.8", "2606:4700::1", "::ffff:8.8.8.8"]))


def test_host_lists_cover_subdomains_and_redirects(server, other_server, fetch):
    assert is_listed("docs.example.org:8080", ["Example.org"])
    assert not is_listed("notexample.org", ["example.org"])
    server.routes["/out"] = redirect(f"{other_server.url}/a")
    urls = f"{server.url}/out", f"{other_server.url}/a"
    assert fetch(*urls, allow_private=True, block_hosts=[other_server.url]) == ["host blocked"] * 2
    assert fetch(*urls, allow_private=True, allow_hosts=[server.url]) == ["host not allowed"] * 2


def test_the_environments_proxy_is_used(server, other_server, fetch, monkeypatch):
    monkeypatch.setenv("http_proxy", server.url)
    server.routes["/a"] = "from the proxy"
    assert fetch(f"{other_server.url}/a") == [None]
    assert server.asked("/a")
    assert not other_server.requests


def test_a_resumed_crawl_does_not_repeat_its_failures(server, fetch, write):
    write("journal", f'["{server.url}/a", "timed out", true]\n["cut sho')
    assert fetch(f"{server.url}/a") == ["timed out"]
    assert not server.requests


def many(server, count=12):
    server.routes["/p"] = "text"
    return [f"{server.url}/p?n={number}" for number in range(count)]


@pytest.mark.parametrize(
    ("path", "fault"),
    [
        ("/p", (503, {}, "")),
        ("/p", None),
        ("/p", (429, {"Retry-After": 1}, "")),
        ("/robots.txt", (429, {"Retry-After": 1}, "")),
    ],
)
def test_an_outage_of_the_main_host_loses_no_page(server, fetch, clock, path, fault):
    urls, ends = many(server), clock.time() + 0.8
    server.routes[path] = ["text"] * 3 * (path == "/p") + [
        lambda _: fault if clock.time() < ends else "text"
    ]
    assert not any(fetch(*urls, retries=0, max_delay=0.5))


@pytest.mark.parametrize(
    ("fault", "cause", "most"),
    [
        ((503, {}, ""), "stays down .HTTP 503", 8),
        ((429, {"Retry-After": 600}, ""), "pause of 600 s", 4),
        ((403, {}, ""), "refuses ngraft", 13),
    ],
)
def test_a_host_that_stays_away_stops_the_crawl_which_resumes(
    server, fetch, clock, fault, cause, most
):
    urls = many(server, 30)
    server.routes["/p"] = ["text"] * 3 + [fault]
    with pytest.raises(NgraftError, match=cause):
        fetch(*urls, retries=0, patience=0.5)
    assert len(server.asked("/p")) <= most
    if "Retry-After" not in fault[1]:
        server.requests.clear()
        assert not any(fetch(*many(server, 30)))
        assert len(server.requests) == 27


def test_one_broken_page_of_the_main_host_is_no_outage(server, fetch):
    server.routes["/bad"] = (500, {}, "")
    assert fetch(f"{server.url}/bad", *many(server), retries=0) == ["HTTP 500", *[None] * 12]


def test_one_connection_serves_a_host_and_names_the_script(server, fetch):
    assert not any(fetch(*many(server), language="zh"))
    assert server.connections == 1
    assert server.requests[-1].headers["Accept-Language"].startswith("zh-CN")


@pytest.mark.parametrize(
    ("site", "changes", "delay"),
    [
        ("cs.wikipedia.org", {"contact": "me@lab.localhost"}, 0.2),
        ("cs.wikipedia.org", {"contact": "me"}, 1),
        ("cs.wikipedia.org", {"contact": "me@lab.localhost", "delay": 1}, 1),
        ("phabricator.wikimedia.org", {"contact": "me@lab.localhost"}, 1),
        ("commons.wikimedia.org", {"contact": "me@lab.localhost"}, 0.2),
        ("notwikipedia.org", {"contact": "me@lab.localhost"}, 1),
    ],
)
def test_only_wikimedia_is_fetched_faster_and_only_with_a_contact(site, changes, delay):
    assert delay_for(site, FetchSettings(**defaults(schema())["fetch"] | changes)) == delay


def test_shards_keep_a_host_together_and_cut_pages_on_disk_into_runs_of_equal_size():
    remote = [Page(f"http://{host}.test/{n}", f"{host}.test") for host in "abcde" for n in "12"]
    local = [
        Page(f"file:///{name}", "disk", file=name, parsed=Parsed("texts", 0, size, size))
        for name, size in zip("abcdef", [30, 10, 10, 10, 15, 15], strict=True)
    ]
    shard_of = sharding([*remote, *reversed(local)], 3)
    assert [shard_of(page) for page in local] == [0, 1, 1, 1, 2, 2]
    assert len({(page.site, shard_of(page)) for page in remote}) == 5
    assert {sharding(remote, 1)(page) for page in remote} == {0}
    assert sharding(local[:1], 8)(local[0]) in range(8)
