"""Files as recorders, phones and meeting tools save them."""

import re

import av
import numpy as np
import pytest
import soundfile
import soxr
from support.commands import SPHINX, ngraft
from support.speech import read_samples
from support.world import SPEECH

from ngraft.speech.audio.channels import speakers
from ngraft.speech.audio.clips import MIX, Clip, duration
from ngraft.speech.audio.sets import read_set, utterances_in

RATE = 16000
JAM, BAGS = (soundfile.read(SPEECH / f"{n}.flac", dtype="float32")[0] for n in ("jam", "bags"))


def encode(path, samples, codec, rate=RATE, **options):
    with av.open(str(path), "w", options=options) as file:
        stream = file.add_stream(codec, rate=rate, layout="mono")
        frame = av.AudioFrame.from_ndarray(soxr.resample(samples, RATE, rate)[None], "flt", "mono")
        frame.sample_rate = rate
        file.mux([*stream.encode(frame), *stream.encode(None)])
    return str(path)


@pytest.mark.parametrize(
    ("name", "codec", "rate", "options"),
    [
        ("a.m4a", "aac", 44100, {}),
        ("a.mp4", "aac", RATE, {}),
        ("a.webm", "libopus", 48000, {}),
        ("a.g722", "g722", RATE, {}),
        ("a.mp3", "mp3", 44100, {"write_xing": "0"}),
        ("a.flac", "flac", RATE, {}),
    ],
)
def test_a_file_is_read_to_its_end_and_a_part_is_that_part(tmp_path, name, codec, rate, options):
    samples = np.concatenate([JAM, BAGS, JAM])
    path = encode(tmp_path / name, samples, codec, rate, **options)
    assert duration(Clip(path)) == pytest.approx(len(samples) / RATE, abs=0.15)
    whole, part = read_samples(Clip(path), RATE), read_samples(Clip(path, 4, 5.5), RATE)
    assert len(part) == 1.5 * RATE
    lags = range(4 * RATE - 32, 4 * RATE + 33)  # WebM counts in milliseconds
    assert max(np.corrcoef(part, whole[lag : lag + len(part)])[0, 1] for lag in lags) > 0.9


@pytest.mark.parametrize("declared", [0, 4000, 0xFFFFFFFF])
def test_a_wav_is_read_whole_whatever_its_header_says(tmp_path, declared):
    soundfile.write(path := tmp_path / "a.wav", JAM, RATE)
    data = path.read_bytes()
    path.write_bytes(data[:40] + declared.to_bytes(4, "little") + data[44:])
    assert np.array_equal(read_samples(Clip(str(path)), RATE), JAM)


def stereo(path, left, right):
    size = max(len(left), len(right))
    soundfile.write(
        path, np.column_stack([np.resize(np.pad(s, (0, size)), size) for s in (left, right)]), RATE
    )
    return path


@pytest.mark.parametrize(
    ("left", "right", "expected"),
    [
        (JAM, BAGS, (0, 1)),
        (np.r_[JAM, 0.1 * BAGS], np.r_[0.1 * JAM, BAGS], (0, 1)),  # each leaks into the other
        (JAM, 0.2 * np.r_[np.zeros(20), JAM], (MIX,)),
        (JAM, np.random.default_rng(0).normal(0, 0.01, len(JAM)), (MIX,)),
        (JAM, -0.9 * JAM, (0,)),
    ],
    ids=["call", "crosstalk", "stereo", "hiss", "reversed"],
)
def test_only_channels_with_different_speakers_are_decoded_apart(tmp_path, left, right, expected):
    assert speakers(Clip(str(stereo(tmp_path / "a.wav", left, right)))) == expected


def test_the_command_names_channels_and_skipped_files(write, tmp_path):
    stereo(tmp_path / "call.wav", JAM, BAGS)
    write("notes.xyz", "not audio")
    done = ngraft("transcribe", tmp_path, *SPHINX)
    first, second = done.stdout.splitlines()
    assert re.match("call-1 .*paper jam", first) and re.match("call-2 .*plastic", second)
    assert "'notes.xyz'" in done.stderr
    assert [(u.id, u.clip.channel) for u in utterances_in([tmp_path], channel="2")] == [("call", 1)]


def test_different_recordings_never_share_a_name(write, tmp_path):
    for name in ("may/call.wav", "june/call.wav", "june/call.mp3", "may-call.wav", "other.wav"):
        write(name, "")
    found = utterances_in([tmp_path])
    assert len({u.id for u in found}) == len({u.recording for u in found}) == 5
    assert "other" in {u.id for u in found}


def test_a_common_voice_folder_is_a_set(write, tmp_path):
    clip = write("cv/clips/cv_1.mp3", "")
    write("cv/clips/cv_2.mp3", "")
    write(
        "cv/test.tsv",
        'client_id\tpath\tsentence\nab\tcv_1.mp3\t"Open it.\ncd\tcv_2.mp3\tHe said "no"\n',
    )
    first, second = read_set(tmp_path / "cv")
    assert (first.id, first.clip.source, first.text) == ("cv_1", str(clip), '"Open it.')
    assert second.text == 'He said "no"'
