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
        page, errors = (
            browser.new_page(viewport={"width": width, "height": 800}, has_touch=True),
            [],
        )
        page.on("pageerror", errors.append)
        yield page
        browser.close()
    assert not errors


def record(page, press, seconds):
    expect(page.locator("#record")).to_be_enabled()
    press()
    expect(page.locator("#record")).to_have_text("Stop")
    page.wait_for_timeout(1000 * seconds)
    press()
    expect(page.locator("#record")).to_have_text("Redo")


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
        record(page, lambda: page.click("#record"), 1.2)
        expect(page.locator("#warning")).to_contain_text(warning)
