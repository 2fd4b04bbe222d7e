"""`ngraft record`: its server, and its page in a browser whose microphone is a file."""

import io
import json
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np
import pytest
import requests
import soundfile
from playwright.sync_api import expect, sync_playwright
from support.browser import QUIET
from support.commands import ngraft
from support.needs import chromium
from support.speech import join, text_of
from support.world import SPEECH, make_project

from ngraft.speech.audio.sets import read_set
from ngraft.util.hashing import fingerprint

SPEAKER = "0123456789abcdef"


@contextmanager
def serving(text, folder, port=0):
    command = [sys.executable, "-m", "ngraft", "record", text, "-o", folder, "--port", str(port)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.send_signal(signal.SIGINT)
    assert process.returncode == 0


def wav(seconds, rate=44100):
    soundfile.write(data := io.BytesIO(), np.zeros(int(seconds * rate)), rate, format="WAV")
    return data.getvalue()


def test_the_server_takes_only_audio_and_only_by_its_link(write, tmp_path):
    sentence = "Is ../../x a <b>path</b> or a sentence?"
    text, folder = write("text.txt", f"{sentence}\n"), tmp_path / "set"
    with serving(text, folder) as link:
        assert link.startswith("http://127.0.0.1:")
        setup = json.loads(requests.get(link).text.split('id="setup">')[1].split("</script>")[0])
        [(key, shown)] = setup["sentences"]
        take, old = f"{link}{SPEAKER}/{key}", f"{link[:-3]}/"
        for url, body, status in [
            (f"{old}{SPEAKER}/{key}", wav(1), 403),
            (f"{link}Ann/{key}", wav(1), 404),
            (f"{link}{SPEAKER}/{fingerprint('another')}", wav(1), 422),
            (take, b"<html>", 422),
            (take, wav(100, 8000), 422),
            (f"{link}{SPEAKER}", b'{"name": 5}', 422),
            (f"{link}{SPEAKER}", b" " * 20_000, 413),
            (f"{link}{SPEAKER}", iter([b" " * 20_000]), 413),
            (f"{link}{SPEAKER}", b'{"name": "=cmd()\\n../x"}', 200),
        ]:
            assert requests.put(url, body).status_code == status, url
        assert [requests.get(old + rest).status_code for rest in ("", SPEAKER)] == [403, 403]
        assert not (folder / "wav").exists()
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(lambda n: requests.put(f"{link}{n:016}/{key}", wav(1)), range(8)))
        assert (
            "another server" in ngraft("record", text, "-o", folder, "--port", 0, fails=True).stderr
        )
    assert [utterance.text for utterance in read_set(folder)] == [shown] * 8
    assert "\t'=cmd() ../x\t" in (folder / "speakers.tsv").read_text()
    assert "other files" in ngraft("record", text, "-o", tmp_path, fails=True).stderr


@contextmanager
def browser_hearing(sound, width=390):
    flags = ["--use-fake-ui-for-media-stream", "--use-fake-device-for-media-stream"]
    flags.append(f"--use-file-for-fake-audio-capture={sound}")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium(), args=QUIET + flags)
        context = browser.new_context(viewport={"width": width, "height": 800}, has_touch=True)
        page, errors = context.new_page(), []
        page.on("dialog", lambda dialog: dialog.accept())
        page.on("pageerror", errors.append)
        yield page
        browser.close()
    assert not errors


def record(page, press, seconds, then="Redo"):
    expect(page.locator("#record")).to_be_enabled()
    press()
    expect(page.locator("#record")).to_have_text("Stop")
    page.wait_for_timeout(1000 * seconds)
    press()
    expect(page.locator("#record")).to_have_text(then)
    expect(page.locator("#record")).to_be_enabled()


@pytest.mark.slow
@pytest.mark.needs("Chromium")
def test_three_takes_one_with_the_server_down_give_a_wer(write, tmp_path, server):
    """The microphone says the same each time, so the sentences differ only in their marks."""
    [(_, seconds), _] = join(sound := tmp_path / "microphone.wav", "jam", 60)
    said = text_of("jam").rstrip(".")
    text, folder = write("text.txt", f"{said}. {said}! {said}?"), tmp_path / "set"
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    with browser_hearing(sound) as page:
        with serving(text, folder, port) as link:
            page.goto(link)
            record(page, lambda: page.click("#record"), seconds)
            expect(page.locator("#saved")).to_have_text("The server has every take.")
            expect(page.locator("#warning")).to_be_empty()
            page.click("#replay")
            page.wait_for_function("document.querySelector('audio').currentTime > 0")
            page.reload()  # the microphone starts again
            expect(page.locator("#place")).to_have_text("Sentence 2 of 3")
        record(page, lambda: page.keyboard.press("Space"), seconds)
        expect(page.locator("#saved")).to_contain_text("1 take is kept in this browser")
        with serving(text, folder, port) as link:
            expect(page.locator("#saved")).to_contain_text("open its new link", timeout=15000)
            page.goto(link)
            expect(page.locator("#place")).to_have_text("Sentence 3 of 3")
            record(page, lambda: page.tap("#record"), seconds)
            expect(page.locator("#saved")).to_have_text("The server has every take.")
    make_project(
        tmp_path, server, lexicon="base.dict", evaluate={"audio": "set", "text": "test.txt"}
    )
    metrics = json.loads(ngraft("run", "config.yaml", "--json", cwd=tmp_path).stdout)
    assert metrics["audio"]["set"]["adapted"]["utterances"] == 3
    assert metrics["audio"]["set"]["adapted"]["wer"] < 35


@pytest.mark.needs("Chromium")
@pytest.mark.parametrize(("gain", "warning"), [(0.001, "nearly silent"), (30, "clipped")])
def test_silence_and_clipping_are_warned_of(write, tmp_path, gain, warning):
    samples, rate = soundfile.read(SPEECH / "jam.flac")
    soundfile.write(sound := tmp_path / "microphone.wav", np.clip(gain * samples, -1, 1), rate)
    with (
        serving(write("text.txt", "Say this."), tmp_path / "set") as link,
        browser_hearing(sound) as page,
    ):
        page.goto(link)
        record(page, lambda: page.click("#record"), 1.2, "Record" if gain < 1 else "Redo")
        expect(page.locator("#warning")).to_contain_text(warning)


@pytest.fixture
def studio(write, tmp_path):
    """A page whose microphone always speaks, the server's link, and its folder."""
    text = write("text.txt", "Say this. Then that. And more.")
    join(sound := tmp_path / "microphone.wav", "jam")
    with serving(text, tmp_path / "set") as link, browser_hearing(sound) as page:
        page.add_init_script(KEEP_STREAM)
        page.goto(link)
        yield page, link, tmp_path / "set"


KEEP_STREAM = """{
    const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async wanted => window.stream = await open(wanted);
}"""
SAVED = "The server has every take."


def take(page, seconds=1.1):
    record(page, lambda: page.click("#record"), seconds)


def start_as(page, name):
    page.fill("#new-name", name)
    page.click("text=Start as a new speaker")
    expect(page.locator("#speaker")).to_have_text(name)


def takes_by_name(folder):
    names = dict(
        line.split("\t")[:2] for line in (folder / "speakers.tsv").read_text().splitlines()
    )
    rows = map(str.split, (folder / "spk2utt").read_text().splitlines())
    return {names[speaker]: len(takes) for speaker, *takes in rows}


@pytest.mark.needs("Chromium")
def test_two_speakers_at_one_browser_keep_their_own_takes(studio):
    page, link, folder = studio
    page.click("summary")
    page.type("#name", "Ann")
    page.reload()  # with the cursor still in the field
    expect(page.locator("#speaker")).to_have_text("Ann")
    take(page)
    expect(page.locator("#name")).not_to_be_editable()
    page.click("#another")
    start_as(page, "Bo")
    expect(page.locator("#count")).to_have_text("0 recorded")
    take(page)
    page.click("#undo")
    expect(page.locator("#speaker")).to_have_text("Ann")
    expect(page.locator("#place")).to_have_text("Sentence 2 of 3")
    take(page)

    (tab := page.context.new_page()).goto(link)
    tab.click("text=Go on as Ann")
    expect(tab.locator("#problem")).to_have_text("Ann is reading in another tab.")
    start_as(tab, "Cy")
    take(tab)
    expect(tab.locator("#saved")).to_have_text(SAVED, timeout=10000)
    assert takes_by_name(folder) == {"Ann": 2, "Bo": 1, "Cy": 1}


@pytest.mark.needs("Chromium")
def test_no_redo_or_discard_loses_a_good_take(studio):
    page, _, folder = studio
    take(page)
    expect(page.locator("#saved")).to_have_text(SAVED)
    [file] = (folder / "wav").iterdir()
    good = file.read_bytes()
    take(page, 0.4)  # a slow double tap
    expect(page.locator("#warning")).to_contain_text("too short to keep. Your earlier take stays")
    page.evaluate("stream.getAudioTracks()[0].enabled = false")
    page.wait_for_timeout(300)
    take(page)
    expect(page.locator("#warning")).to_contain_text("nearly silent")
    page.evaluate("stream.getAudioTracks()[0].enabled = true")
    page.click("#record")
    expect(page.locator("#record")).to_have_text("Stop")
    page.evaluate("stream.getAudioTracks()[0].dispatchEvent(new Event('ended'))")
    expect(page.locator("#warning")).to_contain_text("microphone went away")
    assert file.read_bytes() == good

    take(page)
    expect(page.locator("#saved")).to_have_text(SAVED)
    assert file.read_bytes() != good
    page.click("#restore")
    page.click("#discard")
    expect(page.locator("#record")).to_have_text("Record")
    expect(page.locator("#saved")).to_be_empty()
    assert not (folder / "text").read_text()
    page.click("#restore")
    expect(page.locator("#saved")).to_have_text(SAVED)
    assert file.read_bytes() == good

    file.unlink()
    expect(page.locator("#count")).to_have_text("0 recorded", timeout=10000)
    page.wait_for_timeout(1200)
    assert not (folder / "wav.scp").read_text()


@pytest.mark.needs("Chromium")
def test_with_the_server_hung_the_page_works_and_is_not_done(studio):
    page, link, folder = studio
    held = []
    page.route(lambda url: url.startswith(link) and url != link, lambda route: held.append(route))
    page.click("#next")
    take(page)
    page.reload()
    expect(page.locator("#place")).to_have_text("Sentence 3 of 3")  # not the skipped one
    top = page.locator("#record").bounding_box()
    take(page)
    page.click("#skip")
    take(page)
    assert page.locator("#record").bounding_box() == top
    expect(page.locator("#count")).to_have_text("Not all saved yet")
    expect(page.locator("#saved")).to_contain_text("3 takes are kept in this browser")
    assert not page.evaluate("dispatchEvent(new Event('beforeunload', {cancelable: true}))")
    assert held and not (folder / "text").read_text()
    page.unroute_all(behavior="ignoreErrors")
    page.reload()
    expect(page.locator("#count")).to_have_text("All recorded. Thank you!", timeout=10000)
    assert len((folder / "text").read_text().splitlines()) == 3
