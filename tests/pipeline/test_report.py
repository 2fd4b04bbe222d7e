"""The report's charts, tables and sentences, where they could mislead."""

from types import SimpleNamespace

import pytest
from jinja2 import ChoiceLoader, Environment, PackageLoader
from support.browser import opened

from ngraft.config.schema import defaults, schema
from ngraft.lm.mixture import DevScores, Mixture
from ngraft.report import charts
from ngraft.report.advice import _about_pages
from ngraft.report.sweep import Sweep
from ngraft.report.verdict import findings
from ngraft.settings.corpus import FilterSettings

CORPUS = {"pages": 1, "words": 1, "overlapping_sentences": 0}


def point(number, perplexity, skipped=20, **rules):
    dev = DevScores(400, 300, perplexity, 500 - skipped, skipped)
    metrics = {"dev": vars(dev), "dev_wer": None, "text": {}, "audio": {}, "ngrams": []}
    return SimpleNamespace(
        number=number,
        error=None,
        dev_wer=None,
        changes=rules,
        mixture=Mixture({}, dev, []),
        metrics=metrics | {"corpus": CORPUS},
        config=SimpleNamespace(filter=FilterSettings(**defaults(schema())["filter"] | rules)),
    )


def test_a_filter_that_the_sweep_chose_is_not_warned_against():
    pages = SimpleNamespace(pages=[SimpleNamespace(dropped="perplexity too high")])
    chosen = point(1, 80, max_perplexity=7)
    assert not list(_about_pages(pages, [chosen, point(2, 90, max_perplexity=20)]))
    assert list(_about_pages(pages, [chosen, point(2, 90, max_perplexity=7, graphemes=True)]))


@pytest.mark.parametrize(
    ("skipped", "title", "tip"), [(20, "Perplexity on dev", "88.9"), (60, "Deciding", "141.56")]
)
def test_the_sweeps_chart_plots_what_its_title_says(skipped, title, tip):
    best = point(1, 88.9)
    chart = Sweep([best, point(2, 95, skipped)], best).chart()
    assert chart.title.startswith(title) and chart.dots[-1][-1] == f"no changes: {tip}"


def test_one_dot_is_no_chart_and_a_small_difference_looks_small():
    assert charts.scatter("", "", {"mean": [(1, 26.8, "")]}) is None
    chart = charts.scatter("", "", {"mean": [(1, 26.8, ""), (2, 26.3, "")]})
    assert chart.y_ticks[0] == (charts.BOTTOM, "0")
    assert 0 < chart.dots[1][2] - chart.dots[0][2] < 5


def test_one_of_a_thing_is_singular():
    heard = {"files": 1, "words": 1, "changed_words": 1}
    metrics = {"audio": {}, "recordings": heard, "kenlm": {"note": ""}, "corpus": CORPUS}
    text = " ".join(findings(metrics))
    assert "In 1 recording, 1 of 1 word changed" in text and "1 word from 1 page." in text


@pytest.mark.needs("Chromium")
def test_on_a_phone_links_hides_nothing_and_a_query_finds_only_its_own_pages(tmp_path):
    start = "https://docs.example.org/en/latest/reference/printers/maintenance/"
    columns = ["url", "language", "language_score", "perplexity", "words_gained", "queries"]
    found_by = {"a": "paper jam", "b": "paper jam sensor", "c": "ink | Paper jam"}
    rows = [[start + name, "en", 0.99, 157.73, 1200, by] for name, by in found_by.items()]
    tables = {
        "terms": {"rows": [["paper jam"], ["paper jam sensor"], ["ink"]]},
        "links": {"columns": columns, "rows": rows, "total": 3},
    }
    loader = ChoiceLoader([PackageLoader("ngraft.report.html"), PackageLoader("ngraft.util.html")])
    template = """{% extends "page.html" %}{% import "parts.html" as parts %}
        {% block style %}{% include "report.css" %}{% endblock %}
        {% block body %}{{ parts.table("links") }}
        <script type="application/json" id="tables">{{ tables | tojson }}</script>
        <script>{% include "tables.js" %}</script>{% endblock %}"""
    html = Environment(loader=loader).from_string(template).render(tables=tables)
    (tmp_path / "links.html").write_text(html)
    with opened(tmp_path / "links.html", 375) as page:
        is_whole = "e => e.scrollWidth <= e.clientWidth && e.getBoundingClientRect().right <= 375"
        assert page.eval_on_selector_all("td, .scroll", f"all => all.every({is_whole})")
        for wanted, names in (("paper jam", "ac"), ("paper j", "abc"), ("maintenance/b", "b")):
            page.fill("input", wanted)
            assert page.locator("td a").all_inner_texts() == [start + name for name in names]
