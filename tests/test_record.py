"""`ngraft record`: its server, and its page in a browser whose microphone is a file."""

import io
import json
import signal
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from urllib.parse import urlsplit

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

from ngraft import NgraftError
from ngraft.speech.audio.sets import read_set
from ngraft.tools.record.takes import Takes, check_folder
from ngraft.util.hashing import fingerprint

SPEAKER = "0123456789abcdef"
SAVED = "The server has every take."
PATIENCE = 30  # seconds; only a failing test waits so long
expect.set_options(timeout=1000 * PATIENCE)
# The page's clock runs with the sound that it gets, so that a busy machine loses none.
# `tape.left` is how many more seconds get through.
TAPE = """{
    const tape = window.tape = { now: 0, left: Infinity };
    performance.now = () => 1000 * tape.now;
    window.AudioWorkletNode = class extends AudioWorkletNode {
        constructor(context, ...rest) {
            super(context, ...rest);
            this.port.addEventListener("message", event => {
                if (!event.data) return;
                if (tape.left <= 0) return event.stopImmediatePropagation();
                tape.now += event.data.length / context.sampleRate;
                tape.left -= event.data.length / context.sampleRate;
            });
        }
    };
    const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
    navigator.mediaDevices.getUserMedia = async wanted => window.stream = await open(wanted);
}"""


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
def browser_hearing(sound):
    flags = ["--use-fake-ui-for-media-stream", "--use-fake-device-for-media-stream"]
    flags.append(f"--use-file-for-fake-audio-capture={sound}")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium(), args=QUIET + flags)
        context = browser.new_context(viewport={"width": 375, "height": 553}, has_touch=True)
        context.add_init_script(TAPE)
        page, errors = context.new_page(), []
        page.on("dialog", lambda dialog: dialog.accept())
        page.on("pageerror", errors.append)
        yield page
        browser.close()
    assert not errors


def hear(page, seconds):
    page.wait_for_function("end => tape.now >= end", arg=page.evaluate("tape.now") + seconds)


def record(page, press, seconds, then="Redo"):
    expect(page.locator("#record")).to_be_enabled()
    press()
    expect(page.locator("#record")).to_have_text("Stop")
    hear(page, seconds)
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
            start_as(page, "Ann")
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
            expect(page.locator("#saved")).to_contain_text("open its new link")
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
        start_as(page, "Ann")
        record(page, lambda: page.click("#record"), 1.2, "Record" if gain < 1 else "Redo")
        expect(page.locator("#warning")).to_contain_text(warning)


@pytest.fixture
def studio(write, tmp_path):
    """A page whose microphone always speaks, the server's link, and its folder."""
    text = write("text.txt", "Say this. Then that. And more.")
    join(sound := tmp_path / "microphone.wav", "jam")
    with serving(text, tmp_path / "set") as link, browser_hearing(sound) as page:
        page.goto(link)
        start_as(page, "Ann")
        yield page, link, tmp_path / "set"


def take(page, seconds=1.1):
    record(page, lambda: page.click("#record"), seconds)


def take_of_exactly(page, seconds, lost=0):
    """However late the presses come, the page gets so much sound, and its clock `lost` more."""
    page.evaluate("tape.left = 0")
    page.click("#record")
    expect(page.locator("#record")).to_have_text("Stop")
    page.evaluate("seconds => tape.left = seconds", seconds)
    page.wait_for_function("tape.left <= 0")
    page.evaluate("lost => tape.now += lost", lost)
    page.click("#record")
    expect(page.locator("#another")).to_be_enabled()
    page.evaluate("tape.left = Infinity")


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
@pytest.mark.slow
def test_two_speakers_at_one_browser_keep_their_own_takes(studio):
    page, link, folder = studio
    page.click("summary")
    page.click("#rename")
    page.fill("#name", "Anna")
    page.reload()  # with the cursor still in the field
    expect(page.locator("#speaker")).to_have_text("Anna")
    take(page)
    expect(page.locator("#name")).not_to_be_editable()
    page.click("#another")
    start_as(page, "Bo")
    expect(page.locator("#count")).to_have_text("0 recorded")
    take(page)
    expect(page.get_by_role("button", name="Undo")).to_have_count(0)  # Bo would tap it to redo
    page.click("#another")
    page.click("text=Go on as Anna")
    expect(page.locator("#speaker")).to_have_text("Anna")
    expect(page.locator("#place")).to_have_text("Sentence 2 of 3")
    take(page)

    (tab := page.context.new_page()).goto(link)
    tab.click("text=Go on as Ann")
    expect(tab.locator("#problem")).to_have_text("Anna is reading in another tab.")
    start_as(tab, "Cy")
    take(tab)
    expect(tab.locator("#saved")).to_have_text(SAVED)
    assert takes_by_name(folder) == {"Anna": 2, "Bo": 1, "Cy": 1}


@pytest.mark.needs("Chromium")
@pytest.mark.slow
def test_no_redo_or_discard_loses_a_good_take(studio):
    page, _, folder = studio
    take(page)
    expect(page.locator("#saved")).to_have_text(SAVED)
    [file] = (folder / "wav").iterdir()
    good = file.read_bytes()
    take_of_exactly(page, 0.7)  # a slow double tap
    expect(page.locator("#warning")).to_contain_text("too short to keep. Your earlier take stays")
    page.evaluate("stream.getAudioTracks()[0].enabled = false")
    page.wait_for_function("document.querySelector('meter').value < 0.001")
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
    expect(page.locator("#count")).to_have_text("0 recorded")
    deadline = time.monotonic() + PATIENCE
    while (folder / "wav.scp").read_text():
        assert time.monotonic() < deadline
        time.sleep(0.05)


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
    expect(page.locator("#count")).to_have_text("All recorded. Thank you!")
    assert len((folder / "text").read_text().splitlines()) == 3


@pytest.mark.needs("Chromium")
def test_a_phone_shows_whole_sentences_and_keeps_only_whole_takes(write, tmp_path):
    lines = [f"It is {'rather long and ' * n}done." for n in (1, 8, 24, 90)]
    lines.insert(0, "这台打印机使用墨水把文字和图片印在纸上。")
    join(sound := tmp_path / "microphone.wav", "jam")
    text, folder = write("text.txt", "\n\n".join(lines)), tmp_path / "set"
    with serving(text, folder) as link, browser_hearing(sound) as page:
        page.goto(link)
        start_as(page, "Ann")
        take_of_exactly(page, 0.7)
        expect(page.locator("#warning")).to_have_text("That was too short to keep.")
        place = page.locator("#record").bounding_box()
        page.click("#next")
        take_of_exactly(page, 1, lost=2)
        expect(page.locator("#warning")).to_contain_text("lost some sound")
        expect(page.locator("#count")).to_have_text("0 recorded")
        for line in lines[1:]:
            sentence = page.locator("#sentence")
            expect(sentence).to_have_text(line)
            assert sentence.evaluate("box => box.scrollHeight <= box.clientHeight")
            expect(page.locator("#record")).to_be_in_viewport(ratio=1)
            if line != lines[-1]:  # that one lengthens the page
                expect(sentence).to_be_in_viewport(ratio=1)
                assert page.locator("#record").bounding_box() == place
            page.keyboard.press("ArrowRight")


@pytest.mark.needs("Chromium")
@pytest.mark.slow
def test_every_speaker_has_a_name_of_their_own_and_outlasts_a_restart(write, tmp_path):
    join(sound := tmp_path / "microphone.wav", "jam")
    text, folder = write("text.txt", "Say this."), tmp_path / "set"
    with browser_hearing(sound) as page:
        with serving(text, folder) as link:
            page.goto(link)
            page.fill("#new-name", " ")
            page.keyboard.press("Enter")
            page.fill("#new-name", "Ann")
            page.dblclick("text=Start as a new speaker")
            expect(page.locator("#speaker")).to_have_text("Ann")
            page.press("#another", "Space")
            expect(page.locator("#known button")).to_have_text(["Go on as Ann (0 recorded)"])
            page.fill("#new-name", "ann")
            page.keyboard.press("Enter")
            expect(page.locator("#problem")).to_contain_text("Ann is listed below")
            page.click("text=Go on as Ann")
            expect(page.locator("#chooser")).to_be_hidden()
            expect(page.locator("#record")).to_have_text("Record")
        record(page, lambda: page.keyboard.press("Space"), 1.1)
        expect(page.locator("#count")).to_have_text("Not all saved yet")
        with serving(text, folder, urlsplit(link).port) as link:
            (tab := page.context.new_page()).goto(link)
            tab.click("text=Go on as Ann")
            expect(tab.locator("#saved")).to_have_text(SAVED)
            expect(page.locator("#count")).to_have_text("All recorded. Thank you!")
            expect(page.locator("#saved")).to_contain_text("open its new link")
    assert takes_by_name(folder) == {"Ann": 1}


def test_a_folder_that_is_moved_away_is_made_again_whole_and_another_is_left_alone(tmp_path):
    takes = Takes(folder := tmp_path / "set", ["One.", "Two."])
    one, two = takes.offered
    takes.add(SPEAKER, one, wav(1))
    folder.rename(tmp_path / "moved")
    takes.refresh()
    assert not folder.exists()
    takes.add(SPEAKER, two, wav(1))
    check_folder(folder)
    assert Takes(folder, ["Three."]).recorded_by(SPEAKER) == [two]
    assert [utterance.text for utterance in read_set(tmp_path / "moved")] == ["One."]

    folder.rename(tmp_path / "second")
    other = Takes(folder, ["Four."])
    other.add(SPEAKER, *other.offered, wav(1))
    with pytest.raises(NgraftError, match="another set of takes"):
        takes.add(SPEAKER, one, wav(1))
    assert [utterance.text for utterance in read_set(folder)] == ["Four."]
