"""Transcripts as files."""

import json
import shutil
import subprocess
import sys
import time
from fractions import Fraction
from itertools import accumulate, pairwise

import av
import numpy as np
import pysubs2
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support.commands import ngraft, ngraft_json
from support.speech import read_samples
from support.world import SPEECH, prose

from ngraft import normalize, train, write_model
from ngraft.speech.audio.clips import Clip
from ngraft.speech.decoding.words import Word
from ngraft.speech.output.formats import Track, Transcribed, formatted
from ngraft.text.languages import language_code

WORDS = ["a", "Yes.", "well,", "Dr.", "<b>", "-->", "“So", "New York", "x" * 100, "Why?", "=1"]
timed_words = st.lists(
    st.tuples(st.sampled_from(WORDS), st.sampled_from([0, 0, 0.3, 3]), st.floats(0, 9)), max_size=60
)


def track(rows):
    ends = accumulate(pause + length for _, pause, length in rows)
    pairs = zip(rows, ends, strict=True)
    return Track(None, [Word(text, max(end - size, 0), end, 0.9) for (text, _, size), end in pairs])


def heard(text, *pauses_before):
    rows = [(word, 3 if word in pauses_before else 0, 0.25) for word in text.split()]
    return Transcribed("talk", "en", True, 99, [track(rows)])


@given(st.lists(timed_words, min_size=1, max_size=2))
def test_cues_rise_fit_and_lose_no_letter_even_if_two_people_talk_at_once(tracks):
    talk = Transcribed("talk", "en", True, 0, list(map(track, tracks)))
    cues = pysubs2.SSAFile.from_string(formatted(talk, "srt"), "srt")
    assert all(a.end <= b.start for a, b in pairwise(cues))
    for cue in cues:
        assert 0 < cue.duration <= 7001
        assert len(lines := cue.plaintext.split("\n")) <= 2
        assert max(map(len, lines)) <= 42
    shown = "".join(cue.plaintext for cue in cues)
    assert sorted(filter(str.isalnum, shown)) == sorted(filter(str.isalnum, talk.transcript.text))
    assert {len(line.split()) for line in formatted(talk, "ctm").splitlines()} <= {6}


def test_text_comes_in_sentences_and_paragraphs():
    talk = heard("Ask Dr. Lee. Is it 3 p.m. now? Next, ink. -1 is low.", "Next,")
    assert formatted(talk, "txt") == "Ask Dr. Lee.\nIs it 3 p.m. now?\n\nNext, ink.\n-1 is low.\n"
    rows = formatted(talk, "tsv").splitlines()
    assert rows[:2] == ["start\tend\ttext", "0\t750\tAsk Dr. Lee."]
    assert rows[-1].endswith("\t'-1 is low.")
    record = json.loads(formatted(talk, "json"))
    assert "".join(segment["text"] for segment in record["segments"]).strip() == record["text"]
    assert formatted(talk, "vtt").startswith(
        "WEBVTT\n\n00:00:00.000 --> 00:00:00.750\nAsk Dr. Lee."
    )


@pytest.fixture
def batch(tmp_path, lexicon):
    (tmp_path / "in").mkdir()
    for clip in SPEECH.glob("*.flac"):
        shutil.copy(clip, tmp_path / "in" / clip.name.replace("jam", "paper jam"))
    write_model(train(normalize(" ".join(prose("printing", 0, 50)))), tmp_path / "m.arpa")
    return "transcribe", "in", "--model", "m.arpa", "--lexicon", str(lexicon), "-j", "1"


def test_a_killed_batch_goes_on_and_spares_edits(batch, tmp_path):
    def transcribe(folder, *more):
        return ngraft_json(*batch, "-o", folder, "--output-format", "srt,txt", *more, cwd=tmp_path)

    def files(folder):
        return {path.name: path.read_text() for path in (tmp_path / folder).glob("[!.]*")}

    assert transcribe("calm")["transcribed"] == 6
    with subprocess.Popen(
        [sys.executable, "-m", "ngraft", *batch, "-o", "out"], cwd=tmp_path
    ) as first:
        while not files("out"):
            assert first.poll() is None
            time.sleep(0.005)
        first.kill()
    done = len(files("out"))
    assert transcribe("out")["skipped"] >= done
    assert files("out") == files("calm")
    assert "paper\njam" in files("out")["paper jam.srt"]

    (tmp_path / "out/bags.txt").write_text("corrected")
    shutil.copy(SPEECH / "jam.flac", tmp_path / "in/boxes.flac")
    (tmp_path / "out/built.srt").unlink()
    (tmp_path / "out/built.srt").mkdir()
    more = "-o", "out", "--output-format", "srt,txt", "--language-weight", 9
    said = ngraft(*batch, *more, cwd=tmp_path, fails=True).stderr
    assert "built.srt: cannot be written" in said and "5 transcribed" in said
    (tmp_path / "out/built.srt").rmdir()
    assert files("out")["bags.txt"] == "corrected"
    assert files("out")["boxes.txt"] == files("calm")["boxes.txt"]
    assert files("out")["boxes-2.txt"] == files("out")["paper jam.txt"]


def test_times_are_a_players_when_the_sound_starts_late_and_has_a_gap(tmp_path):
    with av.open(path := str(tmp_path / "a.mkv"), "w") as file:
        picture = file.add_stream("mpeg4", 1, width=16, height=16)
        sound = file.add_stream("pcm_s16le", 16000, layout="mono")
        file.mux([*picture.encode(av.VideoFrame(16, 16, "yuv420p")), *picture.encode()])
        for second in (2, 6):
            frame = av.AudioFrame.from_ndarray(np.full((1, 16000), 999, np.int16), layout="mono")
            frame.sample_rate = 16000
            frame.time_base = Fraction(1, 16000)
            frame.pts = second * 16000
            file.mux(sound.encode(frame))
    whole = read_samples(Clip(path), 16000)
    assert whole.reshape(-1, 16000).any(axis=1).tolist() == [0, 0, 1, 0, 0, 0, 1]
    for start, end in ((1.5, 2.5), (4, 6.5), (6.25, 6.5)):
        part = read_samples(Clip(path, start, end), 16000)
        assert np.array_equal(part, whole[int(start * 16000) : int(end * 16000)])


@pytest.mark.parametrize("code", ["yue", "haw"])
def test_whispers_languages_without_two_letters_can_be_chosen(code):
    assert language_code(code.upper()) == code
    assert normalize("Aloha 你好", code)


def test_clean_empties_the_users_cache_anywhere(tmp_path, write, monkeypatch):
    monkeypatch.setenv("NGRAFT_CACHE", str(tmp_path / "home"))
    stored = write("home/whisper/v1/model/ab/piece.npy", "x")
    assert "--user-cache" in ngraft("clean", cwd=tmp_path, fails=True).stderr
    ngraft("clean", "--user-cache", cwd=tmp_path)
    assert not stored.exists()
