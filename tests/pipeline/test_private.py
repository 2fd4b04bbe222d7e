"""What a run sends to a search engine, and runs that send nothing."""

import json

import pytest
from support.commands import ngraft
from support.runs import result, run, stages_run, table
from support.world import NEW_WORD, SPEECH, make_project

from ngraft.corpus.withholding import Withheld
from ngraft.sources.engines import engines_of
from ngraft.sources.http.client import user_agent
from ngraft.sources.http.contact import is_contact
from ngraft.text.normalize.normalizer import Normalizer

NGRAM_QUERIES = {"method": "document_count", "count": 40}


def test_a_withheld_word_is_found_in_its_other_forms():
    withheld = Withheld(["Zyntrix", "Bo Li", "华为"], Normalizer("en"))
    for text in ("the zyntrix's", "zyntrixes", "zyntrix-2", "myzyntrixdb", "li", "bos", "华为云"):
        assert text in withheld
    assert "a bold lion" not in withheld


@pytest.mark.parametrize("queries", [NGRAM_QUERIES, pytest.param({}, marks=pytest.mark.slow)])
def test_no_query_holds_a_withheld_word_or_a_term(tmp_path, server, queries):
    search = {"url": server.url, "requests_per_minute": 60000, "withhold": "Rollers"}
    search["engine"] = "wikipedia"
    seed = ["seed.txt", "keywords.txt"]
    make_project(tmp_path, server, search=search, queries=queries, terms="terms.txt", seed=seed)
    (tmp_path / "keywords.txt").write_text("Qorvex\nwet rollers\n")
    (tmp_path / "terms.txt").write_text(f"{NEW_WORD}\nQorvex\nZyntrix\n")
    said = run(tmp_path).stderr
    sent = str([request.params for request in server.asked("/w/api.php")]).lower()
    assert "qorvex" in sent and "print" in sent
    assert not any(word in sent for word in ("rollers", NEW_WORD, "zyntrix"))
    assert "leave this machine, as queries to wikipedia: qorvex" in said


@pytest.mark.slow
def test_a_run_with_no_engine_and_a_change_to_its_glossary(tmp_path, server):
    make_project(tmp_path, server)
    (test := tmp_path / "clips").mkdir()
    (test / "bags.flac").write_bytes((SPEECH / "bags.flac").read_bytes())
    (test / "bags.txt").write_text("We use FlexoGrafix to print on plastic bags.")
    (terms := tmp_path / "terms.csv").write_text(f"term,sounds_like\nFlexoGrafix,{NEW_WORD}\n")
    (tmp_path / "config.yaml").unlink()
    models = "--base-model", "base.arpa", "--lexicon", "base.dict", "--name", "print"
    options = "--engine", "none", "--terms", terms, "--test", test, "--export", "terms"
    summary = ngraft("adapt", "seed.txt", *models, *options, cwd=tmp_path).stdout
    assert not server.requests and "no pages" not in summary and "web gave" not in summary
    [row] = table(tmp_path, "glossary_scores.tsv")
    assert (row["term"], row["right"], row["right_before"]) == ("FlexoGrafix", "1", "0")
    audio = json.loads(result(tmp_path, "metrics.json").read_text())["audio"]["clips"]
    assert audio["adapted"]["listed"]["listed_wer"] == 0
    assert "FlexoGrafix" in result(tmp_path, "export/terms/written.txt").read_text()
    heard = ngraft("transcribe", test / "bags.flac", "--model", result(tmp_path, "model")).stdout
    assert "use FlexoGrafix to" in heard

    terms.write_text(terms.read_text() + "Qorvex,korvex\n")
    (tmp_path / "print.yaml").rename(tmp_path / "config.yaml")
    again = stages_run(tmp_path)
    assert "glossary" in again
    assert again.isdisjoint(["seed", "search", "select", "train", "mix", "prune", "lexicon"])


@pytest.mark.parametrize(
    "contact", ["you@example.org", "Me <me@mail.EXAMPLE.com>", "https://example.net/me", "a@b.test"]
)
def test_an_examples_address_is_no_contact(contact, caplog):
    assert not is_contact(contact) and is_contact("me@example.organisation.cz")
    assert user_agent(contact) == user_agent(None)
    engines_of([], "en", contact, "cache")
    assert "only an example's address" in caplog.text
