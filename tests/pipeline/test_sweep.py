"""Sweeps: shared stages, the choice of the best point, and points that fail."""

from collections import Counter
from types import SimpleNamespace

import pytest
from support.browser import opened
from support.runs import receipts, result, run, table
from support.server import Server
from support.world import make_project, save_config

from ngraft.config.sweep import expand
from ngraft.lm.mixture import DevScores, Mixture
from ngraft.report.choice import best_of


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    points = [{"filter.max_perplexity": limit} for limit in (1, 7, 20)]
    points.append({"filter.max_perplexity": 20, "prune.max_ngrams": 3})
    with Server() as server:
        config = make_project(folder, server, evaluate={}, sweep=points)
        assert "point 4 failed: Cannot prune to 3" in run(folder).stdout
        assert Counter(request.path for request in server.requests)["/wiki/czech"] == 1
    return folder, config


@pytest.mark.xdist_group("sweep")
@pytest.mark.slow
def test_a_sweep_shares_the_crawl_picks_on_dev_and_survives_a_failed_point(swept):
    tmp_path, config = swept
    counts = Counter(path.parts[-3] for path in receipts(tmp_path))
    assert [counts[stage] for stage in ("search", "fetch", "score", "select")] == [1, 1, 1, 3]
    *points, failed = table(tmp_path, "sweep.tsv")
    [best] = [point for point in points if point["status"] == "best"]
    assert failed["status"] == "failed"
    assert (
        float(best["dev_ppl"])
        == min(float(p["dev_ppl"]) for p in points)
        < float(points[0]["dev_ppl"])
    )
    assert len(result(tmp_path, "corpus.txt").read_text().split()) == int(best["words"])

    delivered = result(tmp_path, "adapted.arpa").read_bytes()
    save_config(tmp_path, config | {"sweep": [config["sweep"][-1], {"prune.max_ngrams": 4}]})
    # The failed point is tried again.
    assert "Every point of the sweep failed. Cannot" in run(tmp_path, fails=True).stderr
    assert result(tmp_path, "adapted.arpa").read_bytes() == delivered


@pytest.mark.xdist_group("sweep")
@pytest.mark.slow
@pytest.mark.needs("Chromium")
def test_the_report_compares_a_sweeps_points(swept):
    *points, _ = table(swept[0], "sweep.tsv")
    [best] = [point for point in points if point["status"] == "best"]
    with opened(result(swept[0], "report.html")) as page:
        assert page.locator("#sweep + p + div circle").count() == len(points)
        cells = page.locator("[data-table=sweep] tr", has_text="best").locator("td")
        limit = best["filter.max_perplexity"]
        assert cells.all_inner_texts()[:3] == [best["point"], "best", limit]


def test_a_base_does_not_win_a_sweep_by_knowing_fewer_words():
    def point(number, **dev):
        mixture = Mixture({}, DevScores(99, 99, **dev), [])
        return SimpleNamespace(number=number, error=None, dev_wer=None, mixture=mixture)

    points = [
        point(1, adapted=17, tokens=300, skipped=200),
        point(2, adapted=71, tokens=480, skipped=20),
        point(3, adapted=72, tokens=480, skipped=20),
    ]
    assert best_of(points).number == 2


@pytest.mark.parametrize(("perplexity", "winner"), [(88.9, 2), (88.88, 2), (88, 1)])
@pytest.mark.parametrize(
    "sweep", [[{"filter.max_perplexity": 9}, {}], {"filter.max_perplexity": [9, None]}]
)
def test_a_point_that_ties_with_no_changes_is_not_the_best(sweep, perplexity, winner):
    config = {"name": "a", "language": "en", "seed": __file__, "base_model": "pocketsphinx:en-us"}
    points = expand(config | {"search": {"engine": "none"}, "sweep": sweep})
    mixtures = [Mixture({}, DevScores(99, 99, each, 300, 9), []) for each in (perplexity, 88.9)]
    candidates = [
        SimpleNamespace(number=number, error=None, dev_wer=None, mixture=mixture)
        for number, mixture in enumerate(mixtures, 1)
    ]
    unchanged = [number for number, point in enumerate(points, 1) if point.is_unchanged]
    assert best_of(candidates, unchanged).number == winner
