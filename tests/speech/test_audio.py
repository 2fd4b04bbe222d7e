import json

import numpy as np
import pytest
import soundfile
import soxr
from support.backend import FakeDecoder
from support.commands import SPHINX, ngraft
from support.speech import read_samples
from support.world import SPEECH, prose, small_lexicon

from ngraft import NgraftError, load_decoder, normalize, train, write_lexicon, write_model
from ngraft.speech.audio.clips import Clip
from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.audio.sets import Utterance, read_set
from ngraft.speech.decoding.decoder import Weights
from ngraft.speech.decoding.drafts import Draft, units_of
from ngraft.speech.decoding.words import Word
from ngraft.speech.lexicon.lexicon import Lexicon
from ngraft.speech.metrics.equivalents import Equivalents
from ngraft.speech.tuning import tune
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.util.notes import _warn_once

JAM, RATE = soundfile.read(SPEECH / "jam.flac", dtype="float32")
DOMAIN = normalize(" ".join(prose("printing", 1, 200)))


def texts(words):
    return " ".join(word.text for word in words)


def decoder_for(folder, model, lexicon=None):
    write_model(model, folder / "m.arpa")
    write_lexicon(lexicon or small_lexicon(), folder / "m.dict")
    return load_decoder(model=folder / "m.arpa", lexicon=folder / "m.dict", cache=folder)


@pytest.fixture(scope="module")
def decoder(tmp_path_factory):
    return decoder_for(tmp_path_factory.mktemp("model"), train(DOMAIN))


@pytest.mark.parametrize(
    ("name", "rate", "channels", "options"),
    [
        ("a.wav", 8000, 1, {}),
        ("a.wav", 44100, 2, {"subtype": "FLOAT"}),
        ("a.mp3", 44100, 1, {}),
        ("a.ogg", 22050, 2, {}),
        ("a.sph", 16000, 1, {"format": "NIST", "subtype": "ULAW"}),
    ],
)
def test_any_audio_gives_the_same_words_at_the_same_times(
    decoder, tmp_path, caplog, name, rate, channels, options
):
    _warn_once.cache_clear()
    soundfile.write(
        tmp_path / name, np.tile(soxr.resample(JAM, RATE, rate), (channels, 1)).T, rate, **options
    )
    wanted, found = (
        next(word for word in decoder.transcribe(path) if word.text == "paper")
        for path in (SPEECH / "jam.flac", tmp_path / name)
    )
    assert found.start == pytest.approx(wanted.start, abs=0.06)
    assert 0 < found.confidence <= 1
    assert ("costs accuracy" in caplog.text) == (rate == 8000)


def test_empty_silent_and_broken_files_do_not_stop_a_batch(write, tmp_path):
    soundfile.write(tmp_path / "a.wav", np.zeros(0), RATE)
    soundfile.write(tmp_path / "b.wav", np.zeros(10 * RATE), RATE)
    soundfile.write(tmp_path / "c.wav", np.random.default_rng(0).normal(0, 0.01, 5 * RATE), RATE)
    write("d.wav", "not audio")
    done = ngraft("transcribe", tmp_path, SPEECH / "jam.flac", *SPHINX, fails=True)
    *silent, speech = done.stdout.splitlines()
    assert silent == ["a", "b", "c"]
    assert "has a paper jam" in speech
    assert "d.wav: not readable audio" in done.stderr


def test_long_audio_is_cut_at_pauses_and_keeps_its_times(decoder, tmp_path):
    soundfile.write(path := tmp_path / "long.wav", np.tile(JAM, 12), RATE)
    parts = list(decoder.segments(Clip(str(path))))
    assert len(parts) > 1
    assert sum(len(part.samples) for part in parts) == 12 * len(JAM)
    assert all(part.levels[:2].max() < -50 for part in parts)
    starts = [word.start for word in decoder.transcribe(path) if word.text == "jam"]
    assert np.diff(starts) == pytest.approx([len(JAM) / RATE] * 11, abs=0.05)


def test_a_result_does_not_depend_on_the_clip_before(decoder):
    first = decoder.transcribe(SPEECH / "jam.flac")
    decoder.transcribe(SPEECH / "bags.flac")
    assert decoder.transcribe(SPEECH / "jam.flac") == first


def test_a_six_gram_in_another_case_than_its_lexicon_still_decodes(tmp_path, caplog):
    decoder = decoder_for(tmp_path, train([line.upper() for line in DOMAIN], 6))
    assert "PAPER JAM" in texts(decoder.transcribe(SPEECH / "jam.flac"))
    assert "two words of history" in caplog.text
    assert "'FLEXOGRAPHY', have no pronunciation" in caplog.text


def test_a_lexicon_for_another_acoustic_model_is_refused(tmp_path):
    with pytest.raises(NgraftError, match="phones that the acoustic model lacks"):
        decoder_for(tmp_path, train(["ink"]), Lexicon({"ink": {("IH1", "NG", "K"): 1.0}}))


@pytest.mark.parametrize(
    "files",
    [
        {"wav.scp": "rec rec.wav", "segments": "u rec 1.0 2.5", "text": "u some words"},
        {
            "wav.scp": "rec cat {folder}/rec.wav |",
            "segments": "u rec 1 2.5",
            "text": "u some words",
        },
        {"a.stm": "rec A spk 1.0 2.5 <o> some words"},
        {
            "a.jsonl": json.dumps(
                {"audio_filepath": "rec.wav", "offset": 1, "duration": 1.5, "text": "some words"}
            )
        },
    ],
)
def test_every_kind_of_set_gives_its_segment(write, tmp_path, files):
    soundfile.write(tmp_path / "rec.wav", JAM, RATE)
    for name, content in files.items():
        write(name, "\ufeff" + content.replace("{folder}", str(tmp_path)) + "\r\n")
    [utterance] = read_set(tmp_path, allow_commands=True)
    assert utterance.text == "some words"
    assert read_samples(utterance.clip, RATE) == pytest.approx(JAM[RATE : RATE * 5 // 2], abs=1e-4)


def test_a_command_in_wav_scp_runs_only_when_allowed(write, tmp_path):
    write("wav.scp", f"u touch {tmp_path}/ran |")
    assert "--allow-commands" in ngraft("transcribe", tmp_path, *SPHINX, fails=True).stderr
    assert not (tmp_path / "ran").exists()


def test_tuning_walks_to_the_best_weights():
    class Fussy(FakeDecoder):
        weights = Weights(2, 0)
        language_weights, word_penalties = (1, 2, 3, 4, 5), (-2, -1, 0, 1)

        def search(self, segment, most, earlier=""):
            distance = abs(self.weights.language_weight - 4) + abs(self.weights.word_penalty + 1)
            yield Draft(units_of([Word("ink", 0, 3, 1)] * (1 + distance)), "en")

    utterance = Utterance("u", Clip(str(SPEECH / "jam.flac")), "Ink.", "u")
    assert tune(Fussy(), [utterance], Equivalents(Normalizer("en"))) == (Weights(4, -1), 0)
    assert tune(Fussy(), [utterance], Equivalents(Normalizer("en")), ["language_weight"])[
        0
    ] == Weights(2, -1)


def test_a_tag_that_is_not_utf8_does_not_stop_the_reading(tmp_path):
    with soundfile.SoundFile(tmp_path / "tagged.flac", "w", RATE, 1) as sound:
        sound.title = "cafe au lait"
        sound.write(JAM)
    data = (tmp_path / "tagged.flac").read_bytes()
    assert b"cafe" in data
    (tmp_path / "tagged.flac").write_bytes(data.replace(b"cafe", b"caf\xe9"))
    assert len(read_samples(Clip(str(tmp_path / "tagged.flac")), RATE)) == len(JAM)


@pytest.mark.parametrize("suffix", ["wav", "flac", "mp3", "aiff", "nist", "rf64", "ogg"])
def test_a_file_that_ends_before_its_header_says_is_reported(tmp_path, caplog, suffix):
    soundfile.write(whole := tmp_path / f"whole.{suffix}", np.tile(JAM, 3), RATE)
    read_samples(Clip(str(whole)), RATE)
    assert not caplog.text
    (cut := tmp_path / f"cut.{suffix}").write_bytes(whole.read_bytes()[: whole.stat().st_size // 2])
    assert len(read_samples(Clip(str(cut)), RATE)) > len(JAM)
    assert f"cut.{suffix}: it {'breaks off' if suffix == 'ogg' else 'ends after 4.'}" in caplog.text


@pytest.mark.parametrize(("harmonics", "decibels"), [(1, 10), (1, 30), (19, 20)])
def test_speech_under_a_steady_hum_is_no_silence(harmonics, decibels):
    speech, rate = soundfile.read(SPEECH / "jam.flac", dtype="float32")
    time = np.arange(len(speech)) / rate
    hum = sum(np.sin(2 * np.pi * 50 * n * time) / n for n in range(1, harmonics + 1))
    hum = (0.1 * hum / hum.std()).astype(np.float32)
    assert AudioSegment.of(hum, rate).is_silent
    quiet = speech * 0.1 / speech.std() / 10 ** (decibels / 20)
    assert not AudioSegment.of(hum + quiet, rate).is_silent
