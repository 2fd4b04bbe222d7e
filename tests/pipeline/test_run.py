"""Real Snakemake runs against a loopback server."""

import csv
import json
import os
import random
import signal
import subprocess
import sys
import time
from collections import Counter
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import kenlm
import pytest
from support.browser import opened
from support.commands import ngraft, ngraft_json
from support.models import parse_arpa, worst_mass_error
from support.planning import SNAKEFILE
from support.server import Server, as_json
from support.world import PAGES, make_project, prose, save_config, serve_wiki

from ngraft import normalize, perplexity, read_model, read_results
from ngraft.lm.mixture import DevScores, Mixture
from ngraft.report.outcome import best_of


def run(folder, *arguments, **options):
    return ngraft("run", "config.yaml", *arguments, cwd=folder, **options)


def jobs(folder):
    return {
        path: path.stat().st_mtime_ns for path in folder.glob("results/.stages/*/*/summary*.json")
    }


def stages_run(folder):
    before = jobs(folder)
    run(folder)
    return {path.parts[-3] for path, when in jobs(folder).items() if before.get(path) != when}


def result(folder, name):
    return folder / "results" / "print" / name


def table(folder, name):
    with result(folder, name).open() as lines:
        return list(csv.DictReader(lines, delimiter="\t"))


def snakemake(folder, *arguments, snakefile=SNAKEFILE):
    command = [sys.executable, "-m", "snakemake", "-s", snakefile, "--cores", "2", *arguments]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, timeout=280)
    assert done.returncode == 0, done.stderr
    return done


def test_a_run_adapts_the_model_and_later_runs_redo_only_what_changed(tmp_path, server):
    config = make_project(tmp_path, server)
    assert "base + seed" in snakemake(tmp_path, "--configfile", "config.yaml").stdout

    scores = json.loads(result(tmp_path, "metrics.json").read_text())["text"]["test"]
    assert scores["adapted"]["ppl"] < scores["seed"]["ppl"] < scores["base"]["ppl"]
    assert scores["adapted"]["oov"] == 0 < scores["base"]["oov"]
    test = normalize((tmp_path / "test.txt").read_text())
    base, adapted = (
        kenlm.Model(str(p)) for p in (tmp_path / "base.arpa", result(tmp_path, "adapted.arpa"))
    )
    pairs = [
        pair
        for line in test
        for pair in zip(base.full_scores(line), adapted.full_scores(line), strict=True)
    ]
    shared = [new[0] for old, new in pairs if not old[2]]
    assert scores["adapted"]["ppl"] == pytest.approx(10 ** (-sum(shared) / len(shared)), rel=0.01)
    ngrams = parse_arpa(result(tmp_path, "adapted.arpa"))
    assert ngrams.keys() >= parse_arpa(tmp_path / "base.arpa").keys()
    assert worst_mass_error(ngrams) < 1e-3

    results = read_results(result(tmp_path, ""))
    assert results.metrics["kenlm"]["ppl"] == pytest.approx(
        perplexity(read_model(result(tmp_path, "")), test).ppl, abs=0.01
    )
    assert (
        "seed.txt: read as plain text, with no ids: prose"
        in result(tmp_path, "report.html").read_text()
    )
    assert (results.metrics["kenlm"]["confirmed"], results.sweep) == (True, None)
    assert results.terms["words_gained"].sum() == results.links["words_gained"].sum() > 0

    corpus = result(tmp_path, "corpus.txt").read_text().splitlines()
    assert not set(corpus) & set(test)
    links = {row["url"].rpartition("/")[2]: row for row in table(tmp_path, "links.tsv")}
    assert links["czech"]["dropped"] == "other language"
    assert sum(int(row["words_gained"]) for row in table(tmp_path, "terms.tsv")) == len(
        " ".join(corpus).split()
    )
    for row in table(tmp_path, "corpus_sources.tsv"):
        topic, number = row["url"].rpartition("/")[2].split("_")
        lines = corpus[int(row["first_line"]) - 1 : int(row["last_line"])]
        assert set(lines) <= set(normalize(" ".join(prose(topic, number, 12))))

    snakemake(tmp_path, "--configfile", "config.yaml", "--report", "snakemake.html")
    assert "terms.tsv" in (tmp_path / "snakemake.html").read_text()

    first, asked = result(tmp_path, "adapted.arpa").read_bytes(), len(server.requests)
    (tmp_path / "seed.txt").touch()
    assert stages_run(tmp_path) == set()
    save_config(tmp_path, config | {"filter": {"max_perplexity": 20}})
    assert stages_run(tmp_path) == {"select", "vocabulary", "train", "mix", "prune", "perplexity"}
    assert result(tmp_path, "adapted.arpa").read_bytes() != first
    save_config(tmp_path, config)
    assert stages_run(tmp_path) == set()
    assert result(tmp_path, "adapted.arpa").read_bytes() == first
    assert len(server.requests) == asked

    unused = ngraft_json("clean", cwd=tmp_path)["bytes"]
    assert {Path(folder).parent.name for folder in unused} == {
        "select",
        "vocabulary",
        "train",
        "mix",
        "prune",
        "perplexity",
    }
    assert len(list(tmp_path.glob("cache/pages/*/*/*.gz"))) == len(PAGES)
    result(tmp_path, "adapted.arpa").write_bytes(first[:-100])
    assert stages_run(tmp_path) == set()
    assert result(tmp_path, "adapted.arpa").read_bytes() == first
    next(tmp_path.glob("results/.stages/train/*/tiers/1.bin")).unlink()
    next(tmp_path.glob("results/.stages/prune/*/mixture.json")).write_text("")
    assert stages_run(tmp_path) == {"train", "mix", "prune", "perplexity"}
    assert result(tmp_path, "adapted.arpa").read_bytes() == first
    (tmp_path / "seed.txt").write_text(" ".join(prose("printing", "another", 14)))
    assert {"seed", "queries", "search"} <= (redone := stages_run(tmp_path))
    assert "base" not in redone
    assert len(server.asked("/wiki/czech")) == 1


def test_a_killed_run_resumes_to_the_same_model_beside_other_live_runs(tmp_path, server):
    config = make_project(tmp_path, server, fetch={"delay": 0.15})
    rng, command = random.Random(1), [sys.executable, "-m", "ngraft", "run", "config.yaml"]
    for _ in range(5):
        progress = len(jobs(tmp_path)) + len(server.requests) // 5
        with subprocess.Popen(command, cwd=tmp_path, start_new_session=True) as running:
            while len(jobs(tmp_path)) + len(server.requests) // 5 <= progress:
                assert running.poll() is None
                time.sleep(0.02)
            time.sleep(rng.uniform(0, 0.4))
            os.killpg(running.pid, signal.SIGKILL)
    # The other run shares the first stages, and has two shards from the crawl on.
    (tmp_path / "other.yaml").write_text(json.dumps(config | {"name": "calm", "shards": 2}))
    with subprocess.Popen([*command[:-1], "other.yaml"], cwd=tmp_path) as other:
        run(tmp_path)
    assert other.returncode == 0
    calm = tmp_path / "results/calm/adapted.arpa"
    assert result(tmp_path, "adapted.arpa").read_bytes() == calm.read_bytes()
    fetches = Counter(request.path for request in server.requests if "/wiki/" in request.path)
    assert len(fetches) == len(PAGES)
    assert fetches.total() <= len(PAGES) + 4  # a kill in the crawl can cost a page


def test_a_run_waits_only_for_stages_that_a_live_run_is_making(tmp_path):
    script = (
        "import sys; from pathlib import Path; from ngraft.pipeline.claims import claim\n"
        "held = claim(Path(), lambda: {Path(sys.argv[1])}); print(flush=True); input()"
    )
    pipes = {"cwd": tmp_path, "stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    first, unrelated, rival = (
        partial(subprocess.Popen, [sys.executable, "-c", script, s], **pipes) for s in "aba"
    )
    with first() as holder, unrelated() as other:
        assert holder.stdout.readline() == other.stdout.readline() == b"\n"
        with rival(stderr=subprocess.PIPE) as waiting:
            assert b"Waiting for another run" in waiting.stderr.readline()
            holder.kill()
            assert waiting.stdout.readline() == b"\n"
        other.kill()


def test_the_thesis_recipe_runs_as_a_module_on_an_upper_case_model(tmp_path, server):
    changes = {"recipe": "thesis", "lexicon": "base.dict", "g2p": {"enabled": False}, "dev": None}
    make_project(tmp_path, server, upper=True, queries={"count": 2, "min_pages": 13}, **changes)
    (tmp_path / "seed.txt").write_text(" ".join(prose("printing", "long", 40)))
    (tmp_path / "Snakefile").write_text(
        f'module ngraft:\n    snakefile: "{SNAKEFILE}"\n    config: config\n\n'
        "use rule * from ngraft as ngraft_*\n"
    )
    snakemake(tmp_path, "--configfile", "config.yaml", snakefile="Snakefile")
    metrics = json.loads(result(tmp_path, "metrics.json").read_text())
    assert list(metrics["weights"]) == ["base", "web 1"]
    assert max(metrics["dev"]["adapted"], metrics["dev"]["seed"]) < metrics["dev"]["base"]
    model = read_model(result(tmp_path, "adapted.arpa"))
    assert "PRINTER" in model.words
    assert "FLEXOGRAPHY" not in model.words  # the thesis limits the web's words to the lexicon
    assert "\nPRINTER P R IH N T ER\n" in result(tmp_path, "adapted.dict").read_text()


def test_keywords_and_an_empty_web_give_a_valid_model_and_say_so(tmp_path, server):
    make_project(tmp_path, server, dev=None)
    (tmp_path / "seed.txt").write_bytes("Paper jam\r\nrollers\r\n".encode("utf-16"))
    serve_wiki(server, {"czech": PAGES["czech"]})
    summary = run(tmp_path).stdout
    for warning in (
        "web gave nothing useful",
        "weights are fixed",
        "100% of pages failed language ID",
        "no lexicon",
    ):
        assert warning in summary
    assert [request.params["srsearch"] for request in server.asked("/w/api.php")] == [
        "paper jam",
        "rollers",
    ]
    for name in ("adapted.arpa", "web.arpa"):
        assert kenlm.Model(str(result(tmp_path, name))).order >= 2


@pytest.mark.parametrize(
    ("seed", "cause"),
    [
        (b"", "empty"),
        (("Tiskař sází písmena ručně a pokryje je barvou. " * 5).encode(), "another language (cs)"),
    ],
    ids=["empty", "czech"],
)
def test_a_bad_seed_stops_the_run_with_one_message(tmp_path, server, seed, cause):
    make_project(tmp_path, server)
    (tmp_path / "seed.txt").write_bytes(seed)
    [error] = [
        line for line in run(tmp_path, fails=True).stderr.splitlines() if not line.startswith("[")
    ]
    assert "seed.txt" in error
    assert cause in error
    assert not server.requests


def test_a_dry_run_counts_paid_requests_and_a_spent_quota_loses_nothing(
    tmp_path, server, monkeypatch
):
    monkeypatch.setenv("BRAVE_API_KEY", "secret-key")
    make_project(
        tmp_path, server, search={"engine": "brave", "url": server.url, "requests_per_minute": 6000}
    )
    spent = as_json({"error": {"code": "QUOTA_LIMITED"}}, 429)
    server.routes["/res/v1/web/search"] = [as_json({"type": "search"}), spent]
    assert "at most 12 paid requests to brave" in run(tmp_path, "-n").stderr
    assert not server.requests
    assert "quota is spent" in run(tmp_path, fails=True).stderr
    assert "at most 9 paid requests" in run(tmp_path, "-n").stderr
    assert not any(
        b"secret-key" in path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()
    )


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    points = [{"filter.max_perplexity": limit} for limit in (1, 7, 20)]
    points.append(
        {
            "filter.max_perplexity": 20,
            "prune.max_ngrams": 3,
        }
    )
    with Server() as server:
        config = make_project(folder, server, evaluate={}, sweep=points)
        assert "point 4 failed: Cannot prune to 3" in run(folder).stdout
    return folder, config


@pytest.mark.xdist_group("sweep")
def test_a_sweep_shares_the_crawl_picks_on_dev_and_survives_a_failed_point(swept):
    tmp_path, config = swept
    counts = Counter(path.parts[-3] for path in jobs(tmp_path))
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
    save_config(tmp_path, config | {"sweep": config["sweep"][-1:]})
    # The failed point is tried again.
    assert "Every point of the sweep failed. Cannot" in run(tmp_path, fails=True).stderr
    assert result(tmp_path, "adapted.arpa").read_bytes() == delivered


@pytest.mark.xdist_group("sweep")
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


def test_a_missing_toolkit_is_named_before_any_work(tmp_path, server, monkeypatch):
    make_project(tmp_path, server, train={"tool": "lmplz"})
    monkeypatch.setenv("PATH", "")
    assert "lmplz is not on PATH" in run(tmp_path, fails=True).stderr


@pytest.mark.parametrize(
    ("trainer", "mixer"),
    [
        pytest.param("lmplz", "builtin", marks=pytest.mark.needs("KenLM")),
        pytest.param("srilm", "srilm", marks=pytest.mark.needs("SRILM")),
    ],
)
def test_other_toolkits_can_train_and_mix(tmp_path, server, trainer, mixer):
    make_project(
        tmp_path, server, train={"tool": trainer}, mix={"tool": mixer}, prune={"max_ngrams": 400}
    )
    run(tmp_path)
    model, test = (
        read_model(result(tmp_path, "adapted.arpa")),
        normalize((tmp_path / "test.txt").read_text()),
    )
    assert sum(model.counts) == 400
    assert perplexity(model, test).ppl < 10
