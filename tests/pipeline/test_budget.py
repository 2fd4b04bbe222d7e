"""Runs that spend a budget: on a wiki in rounds, and on bulk text."""

import json

import pytest
import yaml
from support.commands import ngraft
from support.wiki import Wiki
from support.world import make_project, prose

from ngraft import read_results
from ngraft.config.resolve import resolve
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.searchable import searchable

ARTICLES = {
    f"{topic.title()} {n}": [" ".join(prose(topic, f"{n} {part}", 3)) for part in range(3)]
    for topic in ("printing", "general")
    for n in range(60)
}


@pytest.mark.slow
def test_the_readmes_steps_against_a_wiki(tmp_path, server):
    make_project(project := tmp_path / "my-domain", server)
    (project / "config.yaml").unlink()
    ngraft("init", "my-domain", cwd=tmp_path)
    config = yaml.safe_load((project / "config.yaml").read_text())
    config |= {"base_model": "base.arpa", "lexicon": None, "dev": "dev.txt", "shards": 1}
    assert config["search"] == {"engine": "none"}
    config["search"] = {"engine": "wikipedia"}
    config["search"] |= {"url": server.url, "requests_per_minute": 60000, "budget": 40}
    config["fetch"] = {"contact": "me@lab.localhost", "delay": 0}
    (project / "config.yaml").write_text(yaml.safe_dump(config))
    articles = {title: [*text, "See [[Rollers]] too."] for title, text in ARTICLES.items()}
    server.routes = Wiki(articles | {"Rollers": ["Only a link leads to this text."]})

    assert "at most 40 pages" in ngraft("run", "config.yaml", "-n", cwd=project).stderr
    assert not server.requests
    ngraft("run", "config.yaml", cwd=project)
    results = read_results(folder := project / "results/my-domain")
    fetched = [request.path for request in server.requests if "/wiki/" in request.path]
    assert len(fetched) == len(set(fetched)) == results.metrics["corpus"]["fetched"] <= 40
    assert results.metrics["corpus"]["queries"] == len(server.asked("/w/api.php"))
    assert sum("Printing" in path for path in fetched) > 0.8 * len(fetched)
    assert "/wiki/Rollers" in fetched
    words = set((folder / "corpus.txt").read_text().split())
    assert words.isdisjoint(["tennyson", "edit", "navbox", "infobox", "disambiguation"])
    for chart in ("pages fetched", "Relevant pages per query"):
        assert chart in (folder / "report.html").read_text()


@pytest.mark.slow
def test_a_scan_keeps_the_best_documents_and_a_crawl_with_losses_is_not_done(tmp_path, server):
    engines = [
        {"engine": "corpus", "pages": "web.jsonl", "budget": 20},
        {"engine": "urls", "urls": [f"{server.url}/late"]},
    ]
    changes = {"search": {"engine": engines}, "fetch": {"delay": 0, "retries": 0}, "shards": 2}
    make_project(tmp_path, server, **changes)
    server.routes["/late"] = [(503, {}, ""), "<p>The old press will clean the vellum.</p>"]
    records = (
        {"url": f"https://example.org/{title.replace(' ', '_')}", "text": "\n".join(text)}
        for title, text in ARTICLES.items()
    )
    (tmp_path / "web.jsonl").write_text("\n".join(map(json.dumps, records)))
    assert "crawl is not complete" in ngraft("run", "config.yaml", cwd=tmp_path).stdout
    assert "crawl is not complete" not in ngraft("run", "config.yaml", cwd=tmp_path).stdout
    links = read_results(tmp_path / "results/print").links
    assert (len(links), links["url"].str.contains("Printing").sum()) == (21, 20)
    assert "vellum" in (tmp_path / "results/print/corpus.txt").read_text()


@pytest.mark.parametrize(
    ("more", "method", "budget"),
    [
        ({}, "terms", 1000),
        ({"queries": {"count": 30}}, "terms", 1000),
        ({"queries": {"method": "rare"}}, "rare", 1000),
        ({"queries": {"share": 0.5}, "search": {"budget": 9}}, "document_count", 9),
        ({"recipe": "thesis"}, "document_count", None),
        ({"search": {"engine": "local", "pages": "."}}, "document_count", None),
        ({"search": {"engine": "local", "pages": ".", "budget": 9}}, "terms", 9),
    ],
)
def test_no_setting_of_the_queries_lifts_the_budget(more, method, budget):
    given = {"name": "a", "language": "en", "seed": ".", "base_model": "pocketsphinx:en-us"}
    config = resolve(given | more | {"search": {"engine": "wikipedia"} | more.get("search", {})})
    assert (config.queries.method, config.search.engine[0].budget) == (method, budget)


@pytest.mark.parametrize("term", ["IPv6", "ISO 9001", "H.264", "Boeing 737", "802.11ac", "C++"])
def test_terms_are_searched_as_they_are_written(term):
    assert " ".join(searchable(term, Normalizer("en"))) == term.lower()
