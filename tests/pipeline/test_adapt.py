"""Adapting from recordings that have no text."""

import json
import os
import pty
import shutil
import subprocess
import sys

import pytest
from support.browser import opened
from support.commands import ngraft
from support.server import Server
from support.world import NEW_WORD, SPEECH, make_project

from ngraft import NgraftError, read_model, train
from ngraft.config.starter import Choices, config_of, write_config
from ngraft.corpus.consent import Disclosure
from ngraft.corpus.transcript_seed import disclosed, without_numbers
from ngraft.sources.salience import Salience, terms_in
from ngraft.speech.audio.seeds import has_text, recordings_in
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.text.normalize.orthography import Orthography

pytestmark = pytest.mark.xdist_group("recordings")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    (calls := (folder := tmp_path_factory.mktemp("adapt")) / "calls").mkdir()
    for file in SPEECH.glob("*.flac"):
        shutil.copy(file, calls)
    (calls / "broken.wav").write_text("not audio")
    with Server() as server:
        make_project(folder, server)
        options = ["--base-model", "base.arpa", "--lexicon", "base.dict", "--url", server.url]
        ngraft(
            "adapt", "calls/", *options, "--engine", "wikipedia", "--budget", 13, "-n", cwd=folder
        )
        config = (folder / "calls.yaml").read_text() + "shards: 1\n"
        config = config.replace(
            "search:\n", "fetch: {delay: 0}\nsearch:\n  requests_per_minute: 60000\n"
        )
        (folder / "calls.yaml").write_text(config)
        command = [sys.executable, "-m", "ngraft", "run", "calls.yaml"]
        pipes = {"cwd": folder, "capture_output": True, "text": True}
        refused = subprocess.run(command, stdin=subprocess.DEVNULL, **pipes)
        assert refused.returncode and "--yes" in refused.stderr and not server.requests
        keyboard, terminal = pty.openpty()
        os.write(keyboard, b"y\n")
        asked = subprocess.run(command, stdin=terminal, check=True, **pipes).stderr
        shown = asked.partition("sent to wikipedia: ")[2].partition(".\nSend them?")[0].split()
        first = server.asked("/w/api.php")[0].params["srsearch"].split()
        assert set(first) <= set(shown)
    return folder / "results/calls"


@pytest.mark.slow
def test_recordings_alone_give_better_transcripts_and_claim_no_figure(results):
    before, after = ((results / f"transcripts{n}.txt").read_text() for n in (".base", ""))
    assert NEW_WORD in after and NEW_WORD not in before
    assert NEW_WORD in (results / "changes.tsv").read_text()
    metrics = json.loads((results / "metrics.json").read_text())
    assert (metrics["dev"], metrics["audio"], metrics["text"]) == (None, {}, {})
    assert any("broken.wav" in warning for warning in metrics["warnings"])
    for name in ("summary.txt", "report.html"):
        assert "no error rate is known" in (text := (results / name).read_text())
        assert "dev (tuning)" not in text and "Gain in dev" not in text


@pytest.mark.slow
def test_the_transcripts_errors_are_not_learnt(results):
    assert "seed" not in json.loads((results / "metrics.json").read_text())["weights"]
    sources = (results.parents[1] / "base.arpa", results / "web.arpa")
    assert read_model(results).counts[1] == len(
        {p for s in sources for p in bigrams(read_model(s))}
    )


def bigrams(model):
    return [(model.words[a], model.words[b]) for a, b in model.rows(2)]


@pytest.mark.slow
def test_the_report_holds_no_audio_and_its_clips_lie_beside_it(results):
    page = (results / "report.html").read_text()
    clips = sorted((results / "report-audio").iterdir())
    assert "base64" not in page
    assert clips and all(f'"report-audio/{clip.name}"' in page for clip in clips)


@pytest.mark.needs("Chromium")
@pytest.mark.slow
def test_a_changed_word_plays_its_utterance(results):
    with opened(results / "report.html", 375) as page:
        term = page.locator(f".term:has(summary ins:has-text('{NEW_WORD}'))").first
        term.evaluate("term => term.open = true")
        term.locator("button").first.click()
        page.wait_for_function("document.querySelector('audio').currentTime > 0")
        assert page.evaluate("document.documentElement.scrollWidth") <= 375


def test_only_shown_words_can_be_searched_and_no_number_or_withheld_name():
    heard = ["Novak's card 4111 ends in twenty-two oh five, code AB12, on the 3rd."] * 2
    heard += [" ".join(f"term{a}{b}" for a in "abcdefghijk" for b in "abcdefghijk")]
    lines = list(without_numbers(heard, Normalizer("en"), ["Novak"]))
    assert lines[:4] == ["card", "ends in", "code", "on the"]
    salience = Salience(train(["on the in"]), Orthography("en"))
    searched, shown = disclosed(lines, Disclosure(True, True, []), salience)
    assert len(shown) == 100
    assert set(salience.weights(terms_in(searched), 999)) <= set(shown)


@pytest.mark.parametrize(
    ("files", "heard", "text"),
    [
        (["a.MP3", "b/c.mp4"], ["a.MP3", "c.mp4"], False),
        (["a.wav", "a.txt", "b.wav", "notes.md"], ["b.wav"], True),
        (["a.wav", "wav.scp", "text"], [], True),
        (["a.wav", "wav.scp"], ["seed"], False),
        (["guide.md", "index.ts"], [], True),
        (["take1.wav", "manifest.jsonl"], [], True),
    ],
)
def test_a_seed_is_split_into_text_and_recordings(write, tmp_path, files, heard, text):
    for name in files:
        write(f"seed/{name}", "take1.wav")
    assert [path.name for path in recordings_in(tmp_path / "seed")] == heard
    assert has_text(tmp_path / "seed") == text


@pytest.mark.parametrize(
    ("options", "arpa"),
    [
        ({}, "decoder"),
        ({"export": ["nemo"]}, "whole"),
        ({"base_model": "pocketsphinx:en-us"}, "whole"),
        ({"decoder": "pocketsphinx"}, "whole"),
    ],
)
def test_adapt_writes_the_whole_model_only_if_something_may_use_it(write, options, arpa):
    choices = dict.fromkeys(Choices.__annotations__) | {"test": [], "export": []}
    choices |= {"seed": [str(write("notes.txt", "text"))], "language": "en", "engine": "none"}
    assert config_of(Choices(**choices | options)).arpa == arpa


def test_adapt_replaces_its_own_config_but_not_the_users_edits(
    write, tmp_path, monkeypatch, caplog
):
    monkeypatch.chdir(tmp_path)
    choices = dict.fromkeys(Choices.__annotations__) | {"test": [], "export": []}
    choices |= {"seed": [str(write("my notes.txt", "text"))], "language": "cs", "engine": "none"}
    write_config(Choices(**choices))
    path = write_config(Choices(**choices | {"budget": 7}))
    assert path.name == "my-notes.yaml"
    assert all(part in path.read_text() for part in ("budget: 7", "parakeet", "base_model: none"))
    assert not caplog.text
    write_config(Choices(**choices | {"decoder": "ctc:some/model"}))
    assert "was for parakeet" in caplog.text
    path.write_text(path.read_text() + "shards: 2\n")
    with pytest.raises(NgraftError, match="your own edits"):
        write_config(Choices(**choices))
