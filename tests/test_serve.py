"""`ngraft serve`, through OpenAI's own client."""

import json
import shutil
import socket
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import openai
import pytest
import requests
from openai.types.audio import TranscriptionVerbose
from support.commands import ngraft
from support.serving import serving
from support.speech import join
from support.world import SPEECH, prose, small_lexicon

from ngraft import load_decoder, normalize, train, write_lexicon
from ngraft.speech.audio.clips import Clip, duration
from ngraft.speech.model_folder.manifest import Manifest, RunDecoder
from ngraft.speech.model_folder.writing import write_manifest, write_parts
from ngraft.util.turns import Stopped, Turns

pytestmark = pytest.mark.xdist_group("serve")
JAM = SPEECH / "jam.flac"
SAID = "the printer has a paper jam in the second tray"


def make_model(folder, name, topic):
    write_lexicon(small_lexicon(), lexicon := folder.parent / "words.dict")
    text = normalize(" ".join(prose(topic, 1, 200)))
    write_parts(folder, train(text + [SAID] * (topic == "printing")), None, lexicon, [])
    decoder = RunDecoder("pocketsphinx", None)
    manifest = Manifest(name=name, language="en", decoder=decoder, weights={}, checksums={})
    write_manifest(manifest, folder)
    return folder


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    folder = tmp_path_factory.mktemp("serve")
    make_model(folder / "first", "print", "printing")
    make_model(folder / "second", "chat", "general")
    join(folder / "long.wav", *["jam", 1, "boxes", 1] * 5)
    join(folder / "longer.wav", *["jam", "boxes"] * 110)
    (folder / "terms.txt").write_text("Qorvex\n")
    return folder


@pytest.fixture(scope="module")
def served(home):
    limits = "--queue", 2, "--max-megabytes", 25, "--max-minutes", 12
    with serving(
        home, home / "first", home / "second", "--terms", home / "terms.txt", *limits
    ) as running:
        yield running
    assert "paper" not in running.log.read_text()
    assert not list((home / "tmp").glob("ngraft-*"))


def wait_until(is_so):
    deadline = time.monotonic() + 60
    while not is_so():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def check_every_format(served, audio, output):
    """Compare the server's replies with the files of `ngraft transcribe`."""

    def ask(**options):
        return served.client().audio.transcriptions.create(file=audio, model="whisper-1", **options)

    expected = json.loads((output / f"{audio.stem}.json").read_text())
    text = expected["text"]
    assert ask().text == ask(response_format="text").strip() == text
    for form in ("srt", "vtt"):
        assert ask(response_format=form) == (output / f"{audio.stem}.{form}").read_text()
    verbose = ask(response_format="verbose_json", timestamp_granularities=["word", "segment"])
    TranscriptionVerbose.model_validate(verbose.model_dump())
    assert (verbose.text, verbose.language) == (text, "english")
    assert [s.text for s in verbose.segments] == [s["text"] for s in expected["segments"]]
    starts = [word["start"] for segment in expected["segments"] for word in segment["words"]]
    assert [word.start for word in verbose.words] == pytest.approx(starts, abs=0.001)
    assert all(0 <= word.probability <= 1 for word in verbose.words)
    *deltas, done = ask(stream=True)
    assert len(deltas) > 1
    assert "".join(each.delta for each in deltas) == done.text == text


def test_every_format_has_the_words_of_transcribe(served, home, tmp_path):
    options = "--model", home / "first", "--terms", home / "terms.txt", "--output-format", "all"
    ngraft("transcribe", home / "long.wav", *options, "-o", tmp_path)
    check_every_format(served, home / "long.wav", tmp_path)


@pytest.mark.needs("PyTorch")
def test_whisper_is_served_too_and_loaded_once(home, converted, tmp_path):
    decoder = f"faster-whisper:{converted}"
    options = "--decoder", decoder, "--terms", home / "terms.txt", "-j", 1
    outputs = "--output-format", "all", "-o", tmp_path
    ngraft("transcribe", home / "long.wav", "--model", home / "first", *options, *outputs)
    with serving(tmp_path, home / "first", home / "second", *options) as running:
        check_every_format(running, home / "long.wav", tmp_path)
        reply = running.post(
            JAM, prompt="word " * 900, language="en-US", hotwords="Qorvex PayperJamm"
        ).json()
        assert "PayperJamm" in reply["text"] and "prompt's last" in reply["warnings"][0]
        assert "prompt's last" in running.post(JAM, prompt="供水系统" * 150).json()["warnings"][0]
        among = {"languages[]": ["de", "fr"], "response_format": "verbose_json"}
        assert running.post(JAM, **among).json()["language"] in ("german", "french")
    first, second = (load_decoder(decoder, home / name) for name in ("first", "second"))
    assert first.runtime is second.runtime


def test_a_name_picks_a_model_and_keywords_hold_for_one_request(served):
    client = served.client()
    assert [model.id for model in client.models.list()] == ["print", "chat"]
    assert served.post(JAM, model="chat").json()["text"] != SAID
    with_keywords = client.audio.transcriptions.create(
        file=JAM, model="print", keywords=["PayperJamm", "X9"]
    )
    assert "PayperJamm" in with_keywords.text
    assert served.post(JAM).json()["text"] == SAID


def test_edits_take_effect_and_a_broken_one_does_not(home, tmp_path):
    shutil.copytree(home / "first", model := tmp_path / "model")
    (terms := tmp_path / "terms.csv").write_text("term\nQorvex\n")
    with serving(tmp_path, model, "--terms", terms) as running:
        terms.write_text("term,sounds_like,weight\nPJ9,paper jam,5\n")
        edited = SAID.replace("paper jam", "PJ9")
        assert running.post(JAM).json()["text"] == edited
        terms.write_text("term,weight\nPJ9,much\n")
        assert running.post(JAM).json()["text"] == edited
        assert "the last good files stay in use" in running.log.read_text()
        terms.write_text("term\nQorvex\n")
        make_model(model, "print", "general")
        assert running.post(JAM).json()["text"] not in (SAID, edited)


def test_a_model_that_is_copied_over_under_load_answers_whole(home, tmp_path):
    shutil.copytree(home / "first", model := tmp_path / "model")
    shutil.copytree(home / "second", other := tmp_path / "other")
    # The terms of one model with the n-grams of the other would give a third text.
    (other / "vocabulary.tsv").write_text("written\tspoken\nPRNTR\tprinter\nZe\tthe\n")
    with serving(tmp_path, model) as running, ThreadPoolExecutor() as pool:

        def ask():
            return running.post(JAM).json()["text"]

        def copy(source):
            subprocess.run(["cp", "-r", f"{source}/.", model], check=True)

        def load():
            replies = []
            while not copying.done():
                replies.append(ask())
            return replies

        def copy_often():
            for number in range(20):
                copy(home / "first" if number % 2 == 0 else other)
                time.sleep(1.2 if number % 5 == 4 else 0.05)  # some copies are taken up

        copying = pool.submit(copy_often)
        loads = [pool.submit(load) for _ in range(2)]
        replies = {text for each in loads for text in each.result()}
        new = ask()
        assert new != SAID and replies <= {SAID, new}
        (model / "adapted.ngrams").write_bytes(b"")
        assert ask() == new


def test_the_client_gets_each_warning_in_every_format(served, tmp_path):
    join(tmp_path / "whole.wav", "jam", "boxes")
    cut = (tmp_path / "whole.wav").read_bytes()[:100_000]
    for _ in range(2):
        [warning] = served.post(cut).json()["warnings"]
        assert warning.startswith("The audio: it ends after 3.1 s")
    reply = served.post(cut, response_format="srt", stream="true")
    assert json.loads(reply.headers["X-Ngraft-Warnings"]) == [warning] and "-->" in reply.text
    assert "ends after" not in served.log.read_text()


def test_many_hotwords_with_spaces_are_a_term_each(served):
    names = " ".join(f"Zyntrix{letter}" for letter in "abcdefghijklmn")
    assert "PayperJamm" in served.post(JAM, hotwords=f"{names} PayperJamm").json()["text"]


def test_reading_silence_gives_way_and_can_be_stopped(tmp_path):
    join(tmp_path / "silence.flac", 60)
    stop = threading.Event()
    with pytest.raises(Stopped), Turns().taken(stop):
        stop.set()
        duration(Clip(str(tmp_path / "silence.flac")))


def test_a_killed_server_leaves_no_upload(home, tmp_path):
    with pytest.raises(AssertionError, match="-9"), serving(tmp_path, home / "first") as running:
        request = running.client().audio.transcriptions.create
        next(iter(request(file=home / "longer.wav", model="print", stream=True)))
        running.process.kill()
    assert not [path for path in (tmp_path / "tmp").rglob("*") if path.stat().st_size > 1 << 20]


@pytest.mark.parametrize(
    ("audio", "fields", "status", "param"),
    [
        (b"", {}, 400, "file"),
        (b"<html>no sound</html>", {}, 400, "file"),
        (bytes(26 << 20), {}, 413, "file"),
        (JAM, {"response_format": "diarized_json"}, 400, "response_format"),
        (JAM, {"model": "prnt"}, 404, "model"),
        (JAM, {"language": "klingon"}, 400, "language"),
        (JAM, {"language": "cs", "stream": "true"}, 400, "language"),
        (JAM, {"hotwords": "a," * 1001}, 400, "keywords"),
    ],
    ids=range(8),
)
def test_a_bad_request_gets_openais_error(served, audio, fields, status, param):
    reply = served.post(audio, **fields)
    assert (reply.status_code, reply.json()["error"]["param"]) == (status, param)


def test_too_long_audio_and_other_routes(served, tmp_path):
    join(tmp_path / "long.flac", 13 * 60)
    assert "limit of 12 minutes" in served.post(tmp_path / "long.flac").json()["error"]["message"]
    with pytest.raises(openai.NotFoundError, match="This server has POST"):
        served.client().audio.translations.create(file=JAM, model="print")
    for options in (
        {"json": {}},
        {"data": b"x", "headers": {"Content-Type": "multipart/form-data; boundary=b"}},
    ):
        assert requests.post(f"{served.url}/audio/transcriptions", **options).status_code == 400


def test_a_playlist_is_never_followed(served, server):
    for target in (JAM, f"{server.url}/a.flac"):
        hls = f"#EXTM3U\n#EXT-X-TARGETDURATION:9\n#EXTINF:9,\n{target}\n#EXT-X-ENDLIST\n"
        for playlist in (hls, f"ffconcat version 1.0\nfile '{target}'\n"):
            assert served.post(playlist.encode()).status_code == 400
    assert not server.requests


def test_pages_of_other_sites_cannot_call_it(served):
    for headers in (
        {"Origin": "https://site.example"},
        {"Origin": "null"},
        {"Host": "site.example"},
    ):
        assert served.post(JAM, headers).status_code == 403


def test_other_machines_need_a_key(home, tmp_path):
    assert "NGRAFT_API_KEY" in ngraft("serve", "--host", "0.0.0.0", fails=True).stderr
    origin = {"Origin": "https://app.example"}
    with serving(
        tmp_path,
        home / "first",
        "--allow-origin",
        "https://App.example:443/",
        NGRAFT_API_KEY="s3cret",
    ) as running:
        with pytest.raises(openai.AuthenticationError):
            running.client("wrong").models.list()
        reply = running.post(JAM, origin | {"Authorization": "Bearer s3cret"})
        assert reply.json()["text"] == SAID
        assert reply.headers["Access-Control-Allow-Origin"] == origin["Origin"]
    assert "s3cret" not in running.log.read_text()


def abandonable(served, audio):
    """Send a request, and return its socket."""
    url = f"{served.url}/audio/transcriptions"
    request = requests.Request("POST", url, files={"file": audio.read_bytes()}).prepare()
    place = urlsplit(url)
    headers = "".join(
        f"{k}: {v}\r\n" for k, v in (dict(request.headers) | {"Host": place.netloc}).items()
    )
    connection = socket.create_connection((place.hostname, place.port))
    connection.sendall(f"POST {place.path} HTTP/1.1\r\n{headers}\r\n".encode() + request.body)
    return connection


def test_a_full_queue_says_so_and_a_client_that_leaves_frees_its_place(served, home):
    stopped = served.log.read_text().count("its work was stopped")
    with abandonable(served, home / "longer.wav"):
        assert served.post(JAM).json()["text"] == SAID  # it takes turns with the long one
        with abandonable(served, home / "longer.wav"):
            wait_until(lambda: served.under_way() == 2)
            with pytest.raises(openai.RateLimitError):
                served.client().audio.transcriptions.create(file=JAM, model="print")
    wait_until(lambda: served.under_way() == 0)
    assert served.log.read_text().count("its work was stopped") == stopped + 2


def test_sigterm_finishes_the_requests_under_way(home, tmp_path):
    with serving(tmp_path, home / "first") as running, ThreadPoolExecutor() as pool:
        reply = pool.submit(running.post, home / "long.wav")
        wait_until(running.under_way)
        running.process.terminate()
        assert reply.result().json()["text"].count("paper jam") == 5
        assert running.process.wait(30) == 0
