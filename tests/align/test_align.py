"""Aligning synthetic speech with the real decoders."""

import json
import subprocess
import tracemalloc
import wave
from itertools import pairwise

import pytest
import soundfile
from praatio import textgrid
from support.browser import highlighted, opened
from support.commands import ngraft
from support.speech import join, text_of
from support.world import NEW_WORD, SPEECH, prose

from ngraft import NgraftError, align_audio, normalize, write_alignment
from ngraft.speech.audio.sets import read_set
from ngraft.tools.align.result import Alignment, Span
from ngraft.tools.align.subtitles import cues

pytestmark = pytest.mark.xdist_group("align")
NAMES = ["jam", "bags", "rollers", "built", "boxes", "checks"]
UNSPOKEN = " ".join(prose("general", "unspoken", 40))
SENTENCES = [text_of(name).replace("1984", "nineteen hundred eighty-four") for name in NAMES]
POLISH = "De printer hez e pejper dżem in de sekend trej."


def assert_inside(sentences, parts, slack=0.0):
    assert len(sentences) == len(parts)
    for sentence, (start, end) in zip(sentences, parts, strict=True):
        assert start - slack <= sentence.start < start + 0.5
        assert end - 0.6 < sentence.end <= end + slack


@pytest.fixture(scope="module")
def book(tmp_path_factory, lexicon):
    """An intro, an aside and a long pause; and a text that is mostly not spoken."""
    folder = tmp_path_factory.mktemp("book")
    parts = join(folder / "book.flac", "checks", "jam", "bags", "rollers", 30, "built", "boxes")
    jam, bags, _, built, boxes, _ = SENTENCES
    text = [
        UNSPOKEN,
        f'"{jam[:-1]}" <b>. {bags}',
        built,
        UNSPOKEN[:200],
        boxes.replace("twelve", "12"),
        UNSPOKEN,
    ]
    (folder / "book.txt").write_text("\n\n".join(text).replace("<b>", "<--> 印"))
    outputs = [
        f"-oout{suffix}" for suffix in [".ctm", ".TextGrid", ".srt", ".vtt", ".json", ".html", "/"]
    ]
    done = ngraft("align", "book.flac", "book.txt", "--lexicon", lexicon, *outputs, cwd=folder)
    return folder, parts, json.loads((folder / "out.json").read_text()), done.stderr


def test_only_what_is_both_spoken_and_written_gets_times(book):
    _, parts, result, messages = book
    words = [word for word in result["words"] if word["start"] is not None]
    said = [normalize(SENTENCES[n])[0].split() for n in (0, 1, 3, 4)]
    assert [word["text"] for word in words] == [word for line in said for word in line]
    assert NEW_WORD in said[1]
    places = [parts[n] for n, line in zip((1, 2, 5, 6), said, strict=True) for _ in line]
    assert all(a <= w["start"] < w["end"] <= b for w, (a, b) in zip(words, places, strict=True))
    middles = [sum(span) / 2 for span in result["unmatched_speech"]]
    assert middles == pytest.approx([sum(parts[0]) / 2, sum(parts[3]) / 2], abs=0.3)
    for report in ("Not spoken, from line 1", "Not in the text: speech from", "'印' cannot be"):
        assert report in messages


def test_a_number_keeps_its_characters_and_has_phones(book):
    result = book[2]
    [twelve] = [word for word in result["words"] if word["text"] == "twelve"]
    assert result["text"][slice(*twelve["characters"])] == "12"
    assert [phone["text"] for phone in twelve["phones"]] == ["T", "W", "EH", "L", "V"]
    assert (twelve["phones"][0]["start"], twelve["phones"][-1]["end"]) == (
        twelve["start"],
        twelve["end"],
    )
    assert twelve["confidence"] > 0.7


def test_praatio_reads_the_textgrid(book):
    grid = textgrid.openTextgrid(str(book[0] / "out.TextGrid"), includeEmptyIntervals=False)
    assert grid.tierNames == ("sentences", "words", "phones")
    assert grid.getTier("sentences").entries[0].label.startswith('"The')
    assert [tuple(entry) for entry in grid.getTier("words").entries] == [
        (word["start"], word["end"], word["text"]) for word in book[2]["words"] if word["phones"]
    ]


def test_the_clips_are_an_audio_set(book):
    folder = book[0]
    clips = read_set(folder / "out")
    assert [clip.text for clip in clips] == [normalize(SENTENCES[n])[0] for n in (0, 1, 3, 4)]


@pytest.mark.needs("sclite")
def test_sclite_finds_the_ctm_inside_the_clips(book):
    folder = book[0]
    clips = read_set(folder / "out")
    stm = "".join(f"book 1 s {u.clip.start} {u.clip.end} {u.text}\n" for u in clips)
    (folder / "clips.stm").write_text(stm)
    command = [
        "sctk",
        "sclite",
        "-r",
        "clips.stm",
        "stm",
        "-h",
        "out.ctm",
        "ctm",
        "-o",
        "sum",
        "stdout",
    ]
    report = subprocess.check_output(command, cwd=folder, text=True)
    assert (
        next(line for line in report.splitlines() if "Sum/Avg" in line).split("|")[3].split()[0]
        == "100.0"
    )


@pytest.mark.needs("Chromium")
def test_the_page_seeks_on_a_click_and_the_browser_reads_the_subtitles(book):
    folder, _, result, _ = book
    [twelve] = [word for word in result["words"] if word["text"] == "twelve"]
    with opened(folder / "out.html", 375) as page:
        assert page.text_content("main") == result["text"]
        page.evaluate("audio.playbackRate = 0")  # so that the time stays where the click puts it
        page.get_by_text("12", exact=True).click()
        assert highlighted(page) == "12"
        assert page.evaluate("audio.currentTime") == pytest.approx(twelve["start"], abs=0.01)
        for keys, word in (("End ArrowLeft Enter", -2), ("Home ArrowRight Enter", 1)):
            for key in keys.split():
                page.keyboard.press(key)
            start = page.locator("[data-start]").nth(word).get_attribute("data-start")
            assert page.evaluate("audio.currentTime") == pytest.approx(float(start), abs=0.01)
        top = page.locator(":focus").bounding_box()["y"]
        page.keyboard.press("ArrowDown")
        assert page.locator(":focus").bounding_box()["y"] > top
        assert page.locator("main [tabindex='0']").count() == 1
        page.get_by_text("12", exact=True).click()
        page.evaluate("audio.playbackRate = 1")
        assert highlighted(page, other_than="12") in result["text"]
        read = page.evaluate(
            """vtt => new Promise(resolve => {
                const track = audio.appendChild(document.createElement("track"));
                track.onload = () => resolve(
                    [...track.track.cues].map(cue => cue.getCueAsHTML().textContent));
                track.src = URL.createObjectURL(new Blob([vtt], {type: "text/vtt"}));
                track.track.mode = "hidden";
            })""",
            (folder / "out.vtt").read_text(),
        )
    srt = [cue.split("\n", 2)[2] for cue in (folder / "out.srt").read_text().strip().split("\n\n")]
    assert read == srt
    assert read[0].replace("\n", " ") == f'"{SENTENCES[0][:-1]}"'


def test_a_long_unpunctuated_recording_does_not_drift_or_fill_memory(tmp_path, write, lexicon):
    parts = join(tmp_path / "long.flac", *NAMES[:3], 1800, *NAMES[3:], 1800, *NAMES[:3])
    lines = normalize(" ".join(SENTENCES + SENTENCES[:3]))
    align_audio(SPEECH / "bags.flac", SPEECH / "bags.txt", lexicon=lexicon)  # loads the code
    tracemalloc.start()
    result = align_audio(tmp_path / "long.flac", write("t.txt", " ".join(lines)), lexicon=lexicon)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 150e6  # the samples alone would take 230 MB
    spoken = [part for part in parts if part[1] - part[0] < 100]
    places = [part for part, line in zip(spoken, lines, strict=True) for _ in line.split()]
    assert all(a <= w.start < w.end <= b for w, (a, b) in zip(result.words, places, strict=True))
    for cue, following in pairwise(cues(result)):
        assert cue.end - cue.start <= 7
        assert len(cue.text) <= 85
        assert cue.end <= following.start


def test_the_text_of_another_recording_is_refused(write, lexicon):
    with pytest.raises(NgraftError, match=r"t\.txt seems to belong to another recording"):
        align_audio(SPEECH / "rollers.flac", write("t.txt", UNSPOKEN), lexicon=lexicon)


def test_pauses_alone_give_sentence_times_and_no_word_times(tmp_path, write):
    parts = join(audio := tmp_path / "all.flac", *NAMES)
    result = align_audio(audio, write("t.txt", " ".join(SENTENCES)), language="fi")
    assert (result.method, result.words) == ("pauses", [])
    assert_inside(result.sentences, parts)
    write_alignment(result, tmp_path / "out.srt")
    assert (tmp_path / "out.srt").read_text().split("\n\n")[0].endswith("second tray.")
    with pytest.raises(NgraftError, match="needs word times"):
        write_alignment(result, tmp_path / "out.ctm")
    with pytest.raises(NgraftError, match="do not belong together"):
        align_audio(audio, write("t.txt", UNSPOKEN), language="fi")


def test_polish_rules_give_word_times_to_english_in_polish_spelling(lexicon, write):
    english = align_audio(SPEECH / "jam.flac", SPEECH / "jam.txt", lexicon=lexicon)
    polish = align_audio(SPEECH / "jam.flac", write("t.txt", POLISH), language="pl")
    assert polish.method == "rules"
    assert [w.start for w in polish.words] == pytest.approx(
        [w.start for w in english.words], abs=0.1
    )


@pytest.mark.needs("PyTorch")
def test_a_ctc_model_aligns_too(book):
    folder, _, sphinx, _ = book
    result = align_audio(
        folder / "book.flac", folder / "book.txt", decoder="ctc:facebook/wav2vec2-base-960h"
    )
    assert [w.start for w in result.words] == pytest.approx(
        [w["start"] for w in sphinx["words"]], abs=0.15
    )


def test_clips_of_an_mp3_point_to_a_wav_file_that_kaldi_reads(tmp_path):
    soundfile.write(mp3 := tmp_path / "a.mp3", *soundfile.read(SPEECH / "jam.flac"))
    words = [Span("jam", (0, 3), 0.3, 1.9, 0.9)]
    write_alignment(
        Alignment(str(mp3), 3, "model", "jam", words, words, [], []), tmp_path / "clips"
    )
    with wave.open((tmp_path / "clips/wav.scp").read_text().split()[1]) as sound:
        assert (sound.getnchannels(), sound.getframerate()) == (1, 16000)
