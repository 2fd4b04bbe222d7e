"""What every backend offers through `load_decoder`."""

import io
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import soundfile
import soxr
from support.speech import texts_of
from support.world import SPEECH, prose

from ngraft import NgraftError, load_decoder, normalize, train, write_model
from ngraft.speech.decoding.registry import DECODERS, spec_of

NAMES = {
    "parakeet": [pytest.mark.needs("PyTorch")],
    "pocketsphinx": [],
    "ctc:facebook/wav2vec2-base-960h": [pytest.mark.needs("PyTorch")],
    "whisper:openai/whisper-tiny": [pytest.mark.needs("PyTorch")],
    "faster-whisper:{converted}": [pytest.mark.needs("PyTorch")],
}
JAM = SPEECH / "jam.flac"
pytestmark = pytest.mark.xdist_group("contract")


@pytest.fixture(scope="module", params=[pytest.param(n, marks=m) for n, m in NAMES.items()])
def name(request):
    if "{converted}" in request.param:
        return request.param.format(converted=request.getfixturevalue("converted"))
    return request.param


@pytest.fixture(scope="module")
def decoder(name, lexicon, tmp_path_factory):
    model = tmp_path_factory.mktemp("contract") / "m.arpa"
    write_model(train(normalize(" ".join(prose("printing", 0, 80)))), model)
    return load_decoder(name, model, lexicon, cache=model.parent)


def test_every_backend_is_tested():
    assert {name.partition(":")[0] for name in NAMES} == DECODERS.keys()


def test_a_transcript_is_a_list_of_timed_words_with_text_and_segments(decoder):
    heard = decoder.transcribe(JAM)
    assert "printer has a paper jam" in heard.text
    assert heard.text.split() == [word.text for word in heard]
    assert all(0 <= w.start <= w.end <= 3.2 and 0 <= w.confidence <= 1 for w in heard)
    [segment] = heard.segments
    assert (segment.start, segment.end, segment.text) == (heard[0].start, heard[-1].end, heard.text)


def test_every_form_of_audio_gives_the_same(decoder):
    floats, rate = soundfile.read(JAM, dtype="float32")
    pcm = soundfile.read(JAM, dtype="int16")[0]
    expected = decoder.transcribe(str(JAM))
    for audio in (
        JAM.read_bytes(),
        io.BytesIO(JAM.read_bytes()),
        floats,
        pcm,
        np.stack([pcm, pcm]),
    ):
        assert decoder.transcribe(audio, rate) == expected
    assert decoder.transcribe((soxr.resample(floats, rate, 44100), 44100)).text == expected.text
    assert decoder.transcribe(np.zeros(rate), rate) == decoder.transcribe(np.zeros(0), rate) == []
    for audio, cause in (
        (floats, "needs its rate"),
        (b"not audio", "The given audio: not readable"),
    ):
        with pytest.raises(NgraftError, match=cause):
            decoder.transcribe(audio)


def test_threads_with_options_of_their_own_get_what_they_get_alone(decoder):
    usual = decoder.weights
    calls = [(SPEECH / f"{n}.flac", s) for n in ("jam", "boxes") for s in (1, 3)]

    def hear(call):
        return decoder.transcribe(call[0], language_weight=call[1] * usual.language_weight)

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(hear, calls)) == list(map(hear, calls))
    assert decoder.weights == usual


def test_a_backend_does_what_it_says_that_it_can(decoder, name):
    samples = soundfile.read(JAM, dtype="float32")[0]
    texts = texts_of(decoder, "jam", 3)
    assert texts[0] == decoder.transcribe(JAM).text
    assert len(set(texts)) == len(texts) <= 3
    assert decoder.writes_prose == texts[0][0].isupper()
    if spec_of(name).alignment:
        assert decoder.text(decoder.decode_with_frames(samples).words) == texts[0]
