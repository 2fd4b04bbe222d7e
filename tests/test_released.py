"""What a release's docs showed, and what users stored with it, still works."""

import inspect
import json
import tarfile
from pathlib import Path

import pytest
from support.commands import ngraft_json
from support.runs import run
from support.world import SPEECH, save_config

import ngraft
from ngraft.cli import ngraft as cli
from ngraft.config.loading import read_config
from ngraft.config.resolve import resolve
from ngraft.config.schema import schema, settings_of
from ngraft.lm.io import array_file
from ngraft.sources.engines import engines_of
from ngraft.sources.http.addresses import site_of
from ngraft.sources.http.cache import Cache
from ngraft.sources.http.fetcher import Fetcher
from ngraft.sources.page import Page
from ngraft.tools.record.takes import Takes
from ngraft.util.hashing import digest, fingerprint

RELEASED = Path(__file__).parent / "data/released"
INTERFACES = [json.loads(path.read_text()) for path in sorted(RELEASED.glob("interface*.json"))]
PROJECTS = ["project", "project-0dbdda3", "project-330ceda"]
each_release = pytest.mark.parametrize("project", PROJECTS, indirect=True)
last_release = pytest.mark.parametrize("project", PROJECTS[-1:], indirect=True)


@pytest.mark.parametrize(("name", "released"), [n for i in INTERFACES for n in i["api"].items()])
def test_a_public_name_takes_its_released_arguments(name, released):
    assert name in ngraft.__all__
    if not released:
        return
    now = inspect.signature(getattr(ngraft, name))
    positional = [argument for argument in released if argument[0] != "*"]
    assert list(now.parameters)[: len(positional)] == positional
    now.bind_partial(
        *positional, **{argument[1:]: 0 for argument in released if argument[0] == "*"}
    )


@pytest.mark.parametrize("interface", INTERFACES)
def test_the_released_flags_and_settings_exist(interface):
    for command, flags in interface["flags"].items():
        assert set(flags) <= {flag for p in cli.commands[command].params for flag in p.opts}
    known = dict(settings_of(schema()))
    for name, choices in interface["settings"].items():
        assert [c for c in choices if json.dumps(c) not in json.dumps(known[name])] == []


@pytest.fixture
def project(request, tmp_path, monkeypatch):
    """Nothing may be fetched, so all that works came from the cache."""
    with tarfile.open(RELEASED / f"{getattr(request, 'param', 'project')}.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("NGRAFT_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr("socket.getaddrinfo", None)
    monkeypatch.setattr("ngraft.speech.backends.hub.hub_revision", lambda *_, **__: None)
    return tmp_path


def with_engine(engine):
    """The released config after the changelog's upgrade steps."""
    config = read_config("config.yaml")
    config["search"] |= {"engine": engine, "budget": None}
    config["queries"] |= {"method": "document_count"}
    return config


@each_release
def test_results_are_read_and_their_stages_spared(project):
    results = ngraft.read_results("results/print")
    assert results.links["words_gained"].sum() == results.metrics["corpus"]["words"] >= 350
    assert "flexography" in ngraft.read_model("results/print").words
    [published] = project.glob("results/print/.published*")
    (project / "results/.stages" / json.loads(published.read_text())["stages"][0]).mkdir(
        parents=True
    )
    assert ngraft_json("clean")["bytes"] == {}


def test_search_replies_pages_and_robots_files_are_read(project):
    config, results = resolve(with_engine("wikipedia")), ngraft.read_results("results/print")
    [engine] = engines_of(config.search.engine, "en", None, config.cache)
    found = engine.search(results.terms["term"][0], 50)
    assert sorted(page.url for page in found) == list(results.links["url"])
    for url in results.links["url"]:
        Fetcher(config.fetch, project / "cache").fetch(Page(url, site_of(url)))
        assert b"<main>" in Cache(project / "cache", "pages").get(url).body
    assert (
        b"/private"
        in Cache(project / "cache", "robots").get(f"{config.search.url}/robots.txt").body
    )


@pytest.mark.parametrize("project", ["project-0dbdda3"], indirect=True)
@pytest.mark.slow
def test_a_run_goes_on_from_the_cache_and_replaces_the_old_results(project):
    model = project / "results/print/adapted.arpa"
    before = model.read_bytes()
    [arrays] = project.glob("cache/base/v1/*/model.bin")
    assert array_file.load(arrays).counts == ngraft.read_model("base.arpa").counts
    save_config(project, with_engine("wikipedia"))
    run(project, "--config", "lexicon=null")  # its server is gone
    assert model.read_bytes() == before
    assert list(model.parent.glob("set-aside/*/adapted.dict"))
    assert not model.with_name("adapted.dict").exists()


def test_an_old_index_is_made_again(project):
    # Its name holds the pages' paths and times, which unpacking has changed.
    [index] = [path for path in project.glob("cache/index/v1/*") if path.is_dir()]
    index.rename(index.with_name(fingerprint([str(project / "pages"), digest(project / "pages")])))
    config = resolve(read_config("config.yaml") | {"search": {"engine": "local", "pages": "pages"}})
    [engine] = engines_of(config.search.engine, "en", None, config.cache)
    assert {Path(page.url).stem for page in engine.search("printer", 9)} == {
        "printing_0",
        "printing_1",
    }


def test_derived_caches_are_made_again_or_used(project):
    pronouncer = ngraft.Pronouncer(ngraft.read_lexicon("base.dict"), "en")
    [guess] = pronouncer.pronounce(["prinks"])["prinks"]
    assert guess.phones[:2] == ("P", "R")
    [hit] = ngraft.find_in_audio(["paper jam"], [SPEECH / "jam.flac"], model="results/print")
    assert (hit.start, hit.end) == (0.84, 1.58)


@last_release
def test_a_model_folder_decodes_with_its_glossary(project):
    heard = ngraft.load_decoder(model="results/print/model").transcribe(SPEECH / "bags.flac")
    assert [word.text for word in heard[2:4]] == ["FlexoGrafix", "to"]


@last_release
def test_a_folder_of_transcripts_goes_on_with_no_decoding(project, write):
    for name, clip in (("jan/talk", "jam"), ("feb/talk", "boxes"), ("mar/my notes", "rollers")):
        write(f"in/{name}.flac", (SPEECH / f"{clip}.flac").read_bytes())
    write("out/jan-talk.txt", "Corrected.")
    options = "--model", "results/print", "-o", "out", "--output-format", "txt,srt"
    counts = ngraft_json("transcribe", "in", *options)
    assert (counts["transcribed"], counts["skipped"], counts["files_kept"]) == (0, 3, 1)
    assert "boxes" in Path("out/feb-talk.srt").read_text()


@last_release
def test_takes_are_listed_with_their_speaker(project):
    takes = Takes(Path("takes"), ["The printer has a paper jam.", "Another one."])
    assert len(takes) == 1 and [s.name for s in takes.ledger.speakers.values()] == ["Ann"]
