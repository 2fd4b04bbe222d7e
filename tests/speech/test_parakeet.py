"""Parakeet's features, graphs and search against `transformers`; and the real model."""

import json
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from support.commands import ngraft
from support.speech import RATE, samples_of, text_of, tune
from support.world import SPEECH, TINY_PARAKEET

from ngraft import NgraftError, load_decoder, word_error_rate
from ngraft.config.starter import Choices, config_of
from ngraft.speech.audio.segment import AudioSegment
from ngraft.speech.backends.parakeet.conversion import converted
from ngraft.speech.backends.parakeet.ending import without_invented_end
from ngraft.speech.backends.parakeet.model import ParakeetModel
from ngraft.speech.decoding.choice import choose_setup
from ngraft.speech.decoding.registry import Setup
from ngraft.speech.model_folder.reading import open_model
from ngraft.speech.revision.draft import Unit
from ngraft.speech.scoring.tokens import ScorerSum
from ngraft.speech.transducer.network import Prefix
from ngraft.speech.transducer.search import GREEDY, BeamSearch

EXPECTED = np.load(TINY_PARAKEET.with_name("expected.npz"))
JAM = samples_of("jam")
real = pytest.mark.needs("PyTorch")  # not for PyTorch, but for the download of 2.5 GB


def tiny(compute_type):
    return ParakeetModel(replace(Setup.of(f"parakeet:{TINY_PARAKEET}"), compute_type=compute_type))


def test_features_frames_and_greedy_tokens_are_those_of_transformers():
    model = tiny("float32")
    assert model.features(JAM) == pytest.approx(EXPECTED["features"], abs=2e-3)
    assert model.encode(JAM) == pytest.approx(EXPECTED["frames"], abs=1e-2)
    search = BeamSearch(model, model.subwords.pieces, None, ScorerSum(), GREEDY)
    [path] = search.run(EXPECTED["frames"], Prefix(model.blank))
    written = [token for token in EXPECTED["tokens"].tolist() if token != model.blank]
    assert [each.token for each in path.emissions] == written
    assert 5 < len(written) < len(EXPECTED["tokens"])


def test_the_quantised_graphs_are_near_and_cannot_overflow_16_bits():
    import onnx

    error = tiny(None).encode(JAM) - EXPECTED["frames"]
    assert error.std() < 0.1 * EXPECTED["frames"].std()
    graph = onnx.load(converted(str(TINY_PARAKEET), None, True) / "encoder.onnx").graph
    arrays = map(onnx.numpy_helper.to_array, graph.initializer)
    largest = max(int(np.abs(each).max()) for each in arrays if each.dtype == np.int8)
    assert 2**14 < 2 * 255 * largest < 2**15


def test_jobs_convert_once_and_a_damaged_cache_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setenv("NGRAFT_CACHE", str(tmp_path))
    arguments = "transcribe", SPEECH / "jam.flac", "--decoder", f"parakeet:{TINY_PARAKEET}"
    command = [sys.executable, "-m", "ngraft", *arguments]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    jobs = [subprocess.Popen(command, **pipes) for _ in range(2)]
    (text, said), (other_text, other_said) = (job.communicate() for job in jobs)
    assert text == other_text and (said + other_said).count("Converting") == 1
    [weights] = tmp_path.rglob("encoder.weights")
    weights.write_bytes(weights.read_bytes()[:999])
    assert ngraft(*arguments).stdout == text


def test_another_kind_of_checkpoint_is_named(tmp_path):
    shutil.copytree(TINY_PARAKEET, folder := tmp_path / "model")
    (folder / "model.safetensors").write_bytes(b"cut")
    with pytest.raises(NgraftError, match="no whole Parakeet TDT checkpoint"):
        load_decoder(f"parakeet:{folder}")
    (folder / "config.json").write_text(json.dumps({"model_type": "parakeet_ctc"}))
    with pytest.raises(NgraftError, match="model_type is parakeet_ctc"):
        load_decoder(f"parakeet:{folder}")
    with pytest.raises(NgraftError, match="does not know the language zh"):
        load_decoder("parakeet", language="zh")


@pytest.mark.parametrize(
    ("language", "more", "kind"),
    [
        ("en", {}, "parakeet"),
        ("cs", {}, "parakeet"),
        ("zh", {}, "faster-whisper"),
        ("en", {"lexicon": "pocketsphinx:en-us"}, "pocketsphinx"),
    ],
)
def test_the_default_decoder(language, more, kind):
    assert choose_setup(open_model(None, language, **more), None, None).kind == kind
    choices = dict.fromkeys(Choices.__annotations__) | {"test": [], "export": [], "engine": "none"}
    choices |= {"seed": [str(SPEECH / "jam.txt")], "language": language}
    assert config_of(Choices(**choices | more)).evaluate.decoder.startswith(kind)
    for_kaldi = config_of(Choices(**choices | {"language": "en", "export": ["kaldi"]}))
    assert for_kaldi.evaluate.decoder == choose_setup(open_model("a.arpa"), None, None).kind


@pytest.mark.parametrize(
    ("again", "kept"),
    [(["has", "left."], "has left"), (["has", "left", "town"], "has left town"), ([], "has left")],
)
def test_a_late_doubtful_word_stays_only_if_it_is_heard_again(again, kept):
    def units(words, start):
        logps = [0, 0, -2]
        return [Unit(f" {w}", (0,), 0, logps[n], start + n / 2, 9) for n, w in enumerate(words)]

    segment = AudioSegment.of(JAM[: round(1.6 * RATE)], RATE)
    draft = units(["has", "left", "town"], 0.2)
    found = without_invented_end(draft, segment, lambda _: units(again, 0.25))
    assert "".join(unit.text for unit in found).strip() == kept


@pytest.fixture(scope="module")
def decoder():
    return load_decoder()


@real
@pytest.mark.xdist_group("parakeet")
class TestTheRealModel:
    def test_it_is_the_default_and_writes_prose_with_times(self, decoder):
        heard = decoder.transcribe(JAM, RATE)
        assert (heard.text, heard.language) == (text_of("jam"), "en")
        [jam] = [word for word in heard if word.text == "jam"]
        assert jam.start == pytest.approx(1.25, abs=0.25) and jam.confidence > 0.8

    def test_silence_and_music_neither_empty_a_clip_nor_give_words(self, decoder):
        for before, after in ((0, 0.4), (0.5, 0), (3, 9)):
            audio = np.pad(JAM, (round(before * RATE), round(after * RATE)))
            assert decoder.transcribe(audio, RATE).text == text_of("jam")
        swell = 0.05 + np.sin(np.arange(8 * RATE) / RATE * 2) ** 2 / 9
        for sound in (tune(6), np.random.default_rng(0).normal(0, swell)):
            assert decoder.transcribe(sound, RATE) == []

    def test_a_sentence_that_is_cut_off_gets_no_ending(self, decoder):
        for name, count in (("jam", 6), ("rollers", 4), ("checks", 5)):
            whole = decoder.transcribe(samples_of(name), RATE)
            part = samples_of(name)[: round(whole[count].start * RATE)]
            assert len(decoder.transcribe(part, RATE)) == pytest.approx(count, abs=1)

    def test_long_audio_loses_no_sentence(self, decoder):
        names = [("jam", "boxes", "checks", "rollers")[int(digit)] for digit in "01230213102320"]
        heard = decoder.transcribe(np.concatenate(list(map(samples_of, names))), RATE)
        assert word_error_rate([" ".join(map(text_of, names))], [heard.text]).wer < 3

    def test_terms_come_in_any_letter_case_and_others_stay_out(self, decoder):
        terms = ["PHLEXOGRAFIE", "Plastron", "Pinter"]
        heard = decoder.transcribe(samples_of("bags"), RATE, terms=terms).text
        assert heard == "We use PHLEXOGRAFIE to print on plastic bags."
        assert decoder.transcribe(JAM, RATE, terms=terms).text == text_of("jam")

    def test_a_known_language_rules_out_other_scripts(self, decoder):
        subwords = decoder.model.subwords
        for language, foreign, own in (("cs", "да", "řeka"), ("ru", "řeka", "да")):
            penalties = subwords.penalties(language)
            assert min(penalties[[*subwords.tokens_of(foreign)]]) < -20
            assert min(penalties[[*subwords.tokens_of(own)]]) > -3
