"""Hard audio through Whisper's guards, which both runtimes share."""

import logging
from dataclasses import replace

import numpy as np
import pytest
from support.speech import RATE, samples_of, text_of, tune
from support.world import SPEECH

from ngraft import load_decoder, word_error_rate
from ngraft.speech.backends.whisper.ctranslate.model import CTranslateWindow

pytestmark = [pytest.mark.needs("PyTorch"), pytest.mark.xdist_group("hearing")]
NAMES = ["jam", "boxes", "checks", "rollers"]


@pytest.fixture(scope="module")
def decoder(converted):
    return load_decoder(f"faster-whisper:{converted}")


def test_music_and_noise_give_no_words_even_with_a_prompt(decoder):
    for sound in (tune(6), np.random.default_rng(0).normal(0, 0.01, 4 * RATE)):
        assert decoder.transcribe(sound, RATE, prompt="GitHub, MongoDB.") == []
    [warning] = decoder.transcribe(tune(12), RATE).warnings
    assert str(warning).startswith("from 0.0 to 12.0 s there is sound")


def test_a_quiet_voice_after_music_is_heard_at_its_time(decoder):
    heard = decoder.transcribe(
        np.concatenate([samples_of("jam"), tune(8), samples_of("boxes") / 30]), RATE
    )
    assert word_error_rate([f"{text_of('jam')} {text_of('boxes')}"], [heard.text]).wer < 15
    music = len(samples_of("jam")) / RATE
    assert [word for word in heard if word.end > music + 0.3 and word.start < music + 7.7] == []


def test_long_audio_loses_no_sentence_at_its_cuts(decoder):
    names = [NAMES[int(digit)] for digit in "01230213102320"]
    heard = decoder.transcribe(np.concatenate(list(map(samples_of, names))), RATE)
    assert heard[-1].end > 40
    assert word_error_rate([" ".join(map(text_of, names))], [heard.text]).wer < 8
    said = " ".join(map(text_of, names))
    for word in ("jam", "boxes", "checks", "rollers"):
        assert heard.text.count(word) == said.count(word)


def test_speech_that_gets_no_words_is_decoded_again_and_else_reported(decoder, monkeypatch, caplog):
    search = CTranslateWindow.search
    audio = np.concatenate([samples_of("jam"), np.zeros(RATE // 2), samples_of("boxes")])
    stop = decoder.runtime.tokens.encode(".")[0]

    def one_sentence(*arguments):
        beam = search(*arguments)[0]
        return [replace(beam, tokens=beam.tokens[: [*beam.tokens, stop].index(stop) + 1])]

    monkeypatch.setattr(CTranslateWindow, "search", one_sentence)
    assert "boxes" in decoder.transcribe(audio, RATE).text
    monkeypatch.setattr(CTranslateWindow, "search", lambda *a: [replace(search(*a)[0], tokens=[])])
    with caplog.at_level(logging.WARNING):
        [warning] = decoder.transcribe(audio, RATE).warnings
    assert warning.start < 0.5 < len(audio) / RATE - 1 < warning.end
    assert "no words were made out" in caplog.text


def test_another_language_is_reported_or_detected(converted):
    name = f"faster-whisper:{converted}"
    [warning] = load_decoder(name, language="cs").transcribe(SPEECH / "jam.flac").warnings
    assert "seems to be en, not cs" in str(warning)
    heard = load_decoder(name, language="auto").transcribe(SPEECH / "jam.flac")
    assert (heard.language, heard.warnings) == ("en", [])
    assert "paper jam" in heard.text
