"""Real Snakemake runs against a loopback server."""

import json
import shutil
import subprocess
from pathlib import Path

import kenlm
import pytest
from support.commands import ngraft_json
from support.models import parse_arpa, worst_mass_error
from support.planning import SNAKEFILE
from support.runs import contents, result, run, snakemake, stages_run, table
from support.server import Server, as_json
from support.world import PAGES, make_project, prose, save_config, serve_wiki

from ngraft import normalize, perplexity, read_model, read_results

ROOT = SNAKEFILE.parents[1]
FINAL = {"deliver", "deliver_model", "report"}
AFTER_PRUNING = {"prune", "perplexity", "decoder_model"} | FINAL
RELEASED_MODULE = f"""
module ngraft:
    snakefile: "{ROOT / "Snakefile"}"
    config: config

use rule * from ngraft as ngraft_*

onstart:
    ngraft.wiring.start()

onsuccess:
    ngraft.wiring.finish(succeeded=True)

onerror:
    ngraft.wiring.finish(succeeded=False)
"""
finished = pytest.mark.xdist_group("finished")


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    """A project that plain Snakemake has run."""
    folder = tmp_path_factory.mktemp("original")
    with Server() as server:
        config = make_project(folder, server)
        shown = snakemake(folder, "--configfile", "config.yaml", snakefile=ROOT / "Snakefile")
        (folder / "printed.txt").write_text(shown.stderr + shown.stdout)
        yield folder, config, server


@pytest.fixture
def config(original, tmp_path):
    """Copy the finished project, with new times on all its files, and return its config."""
    folder, config, _ = original
    for name in ("config.yaml", "seed.txt", "dev.txt", "test.txt", "base.arpa"):
        shutil.copy(folder / name, tmp_path)
    subprocess.run(["cp", "-a", folder / "cache", folder / "results", tmp_path], check=True)
    return config


@finished
def test_a_run_adapts_the_model(config, tmp_path):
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


@finished
def test_plain_snakemake_prints_about_a_line_a_job_and_then_the_verdict(original):
    lines = (original[0] / "printed.txt").read_text().splitlines()
    jobs = [line for line in lines if "] Job " in line]
    assert jobs[-1] == f"[publish] Job {len(jobs)} of {len(jobs)}"
    assert len(lines) < 2.5 * len(jobs)
    assert any("base + seed" in line for line in lines[lines.index(jobs[-1]) :])


@finished
def test_plain_snakemake_ends_a_failed_run_with_the_cause(config, tmp_path):
    save_config(tmp_path, config | {"prune": {"max_ngrams": 3}})
    shown = snakemake(tmp_path, "--configfile", "config.yaml", fails=True).stderr.splitlines()
    assert shown[-1].startswith("Error: Cannot prune to 3")
    assert len(shown) < 8


@finished
def test_a_copied_project_repeats_nothing(config, tmp_path):
    assert stages_run(tmp_path) == set()


@finished
def test_an_edit_of_the_style_sheet_repeats_only_the_report(config, tmp_path, monkeypatch):
    checkout = tmp_path / "checkout"
    shutil.copytree(ROOT / "src", checkout / "src")
    for name in ("workflow", "envs", "profiles"):
        (checkout / name).symlink_to(ROOT / name)
    monkeypatch.setenv("PYTHONPATH", str(checkout / "src"))
    with (checkout / "src/ngraft/report/html/templates/report.css").open("a") as style:
        style.write("h1 { color: rebeccapurple }")
    assert stages_run(tmp_path) == {"report"}
    assert "rebeccapurple" in result(tmp_path, "report.html").read_text()


@finished
def test_a_damaged_result_is_set_aside_and_the_users_files_stay(config, tmp_path):
    whole = result(tmp_path, "adapted.arpa").read_bytes()
    result(tmp_path, "adapted.arpa").write_bytes(whole[:-100])
    result(tmp_path, "notes.txt").write_text("mine")
    edited = result(tmp_path, "vocabulary.tsv").read_text() + "Zyntrix\n"
    result(tmp_path, "vocabulary.tsv").write_text(edited)
    assert stages_run(tmp_path) <= FINAL
    assert result(tmp_path, "adapted.arpa").read_bytes() == whole
    [moved] = result(tmp_path, "set-aside").rglob("*.*")
    assert moved.read_bytes() == whole[:-100]
    assert result(tmp_path, "notes.txt").read_text() == "mine"
    assert result(tmp_path, "vocabulary.tsv").read_text() == edited


@finished
def test_a_failed_run_leaves_the_last_results_whole(config, tmp_path):
    before = contents(result(tmp_path, ""))
    save_config(tmp_path, config | {"prune": {"max_ngrams": 3}})
    assert "Cannot prune to 3" in run(tmp_path, fails=True).stderr
    assert contents(result(tmp_path, "")) == before


@finished
def test_a_dry_run_names_the_stages_in_a_few_lines(config, tmp_path):
    save_config(tmp_path, config | {"prune": {"threshold": 1e-6}})
    shown = run(tmp_path, "-n")
    lines = (shown.stdout + shown.stderr).splitlines()
    [stages] = [line.partition("would run: ")[2] for line in lines if "jobs would run" in line]
    assert set(stages.strip(".").split(", ")) == AFTER_PRUNING | {"publish"}
    assert len(lines) < 5
    assert "give --until train" in run(tmp_path, "train", fails=True).stderr


@finished
@pytest.mark.slow
def test_no_inspection_changes_a_file(config, tmp_path):
    next(tmp_path.glob("results/.stages/select/*/summary.json")).unlink()
    result(tmp_path, "corpus.txt").write_text("cut")
    before = contents(tmp_path / "results") | contents(tmp_path / "cache")
    for flag in ("-n", "--summary", "--detailed-summary", "--d3dag", "--rulegraph", "--list-rules"):
        snakemake(tmp_path, "--configfile", "config.yaml", flag)
        assert contents(tmp_path / "results") | contents(tmp_path / "cache") == before, flag


@finished
@pytest.mark.slow
def test_snakemake_writes_its_own_report(original):
    snakemake(original[0], "--configfile", "config.yaml", "--report", "snakemake.html")
    assert "terms.tsv" in (original[0] / "snakemake.html").read_text()


@finished
@pytest.mark.slow
def test_later_runs_repeat_only_what_changed(config, tmp_path, original):
    server = original[2]
    first = result(tmp_path, "adapted.arpa").read_bytes()
    requests = len(server.requests)
    after_select = {"select", "vocabulary", "train", "mix"} | AFTER_PRUNING
    save_config(tmp_path, config | {"filter": {"max_perplexity": 20}})
    assert stages_run(tmp_path) == after_select
    assert result(tmp_path, "adapted.arpa").read_bytes() != first
    save_config(tmp_path, config)
    assert stages_run(tmp_path) == set()
    assert result(tmp_path, "adapted.arpa").read_bytes() == first
    assert len(server.requests) == requests

    unused = ngraft_json("clean", cwd=tmp_path)["bytes"]
    assert {Path(path).parent.name for path in unused if ".stages" in path} == after_select
    assert len(list(tmp_path.glob("cache/pages/*/*/*.gz"))) == len(PAGES)

    (tmp_path / "seed.txt").write_text(" ".join(prose("printing", "another", 14)))
    repeated = stages_run(tmp_path)
    assert {"seed", "queries", "search"} <= repeated
    assert "base" not in repeated
    assert len(server.asked("/wiki/czech")) == 1


@finished
@pytest.mark.slow
def test_damaged_stage_files_and_caches_are_made_again(config, tmp_path):
    first = result(tmp_path, "adapted.arpa").read_bytes()
    [base] = tmp_path.glob("cache/base/*/*/model.bin")  # its stage has a hard link to it
    with base.open("r+b") as stream:
        stream.seek(base.stat().st_size // 2)
        stream.write(bytes(400))
    next(tmp_path.glob("results/.stages/train/*/tiers/1.bin")).unlink()
    save_config(tmp_path, config | {"prune": {"max_ngrams": 10**6}})
    assert {"base", "train"} <= stages_run(tmp_path)
    assert result(tmp_path, "adapted.arpa").read_bytes() == first


@pytest.mark.slow
def test_the_thesis_recipe_runs_as_a_module_on_an_upper_case_model(tmp_path, server):
    changes = {"recipe": "thesis", "lexicon": "base.dict", "g2p": {"enabled": False}, "dev": None}
    make_project(tmp_path, server, upper=True, queries={"count": 2, "min_pages": 13}, **changes)
    (tmp_path / "seed.txt").write_text(" ".join(prose("printing", "long", 40)))
    (tmp_path / "Snakefile").write_text(RELEASED_MODULE)
    shown = snakemake(tmp_path, "--configfile", "config.yaml", snakefile="Snakefile").stdout
    assert shown.count("base + seed") == 1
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


@pytest.mark.slow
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
