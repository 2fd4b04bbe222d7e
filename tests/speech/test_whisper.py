import json
import os

import numpy as np
import pytest
import soundfile
from support.commands import ngraft
from support.speech import RATE, join
from support.world import NEW_WORD, PAGES, SPEECH, make_project, prose

from ngraft import NgraftError, WhisperFusion, load_decoder, train, write_model
from ngraft.speech.backends.whisper.pytorch.model import TorchRuntime
from ngraft.speech.export.term_lists import prompt_of

pytestmark = [pytest.mark.needs("PyTorch"), pytest.mark.xdist_group("whisper")]
MODEL = "openai/whisper-tiny"
NAME = f"whisper:{MODEL}"


@pytest.fixture(scope="module")
def plain():
    return load_decoder(NAME, cache=os.environ["NGRAFT_CACHE"])


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """With no base model. Its pages write the new word in their own way."""
    from support.server import Server

    (pages := (folder := tmp_path_factory.mktemp("whisper")) / "pages").mkdir()
    for name, page in PAGES.items():
        (pages / f"{name}.html").write_text(page.replace(NEW_WORD, "FlexoGraphy"))
    evaluate, search = (
        {"audio": str(SPEECH), "decoder": NAME},
        {"engine": "local", "pages": "pages"},
    )
    with Server() as server:
        make_project(
            folder, server, base_model="none", evaluate=evaluate, search=search, queries={}
        )
    seed = " ".join(prose("printing", "seed", 14)).replace(NEW_WORD, "FlexoGraphy")
    (folder / "seed.txt").write_text(seed)
    ngraft("run", "config.yaml", cwd=folder)
    return folder / "results/print"


def generate(model, path, **options):
    samples = soundfile.read(path, dtype="float32")[0]
    inputs = model._features(samples, sampling_rate=RATE, return_tensors="pt")
    tokens = model.network.generate(inputs.input_features, num_beams=5, language="en", **options)
    return model.tokenizer.decode(tokens[0], skip_special_tokens=True).strip()


def test_plain_whisper_gives_what_transformers_gives(plain):
    for name in ("jam", "boxes"):
        words = plain.transcribe(path := SPEECH / f"{name}.flac")
        assert plain.text(words) == generate(plain.runtime, path)


def test_a_run_fuses_the_model_and_keeps_the_written_forms(results, plain):
    systems = json.loads((results / "metrics.json").read_text())["audio"]["speech"]
    assert systems["adapted"]["wer"] < systems["base"]["wer"]
    assert systems["base"]["language_weight"] == 0 < systems["adapted"]["language_weight"]
    assert systems["adapted"]["terms"]["recall"] == 100
    assert all(r in (results / "summary.txt").read_text() for r in ("terms found %", "deletions"))
    line = ngraft("transcribe", SPEECH / "bags.flac", "--model", results).stdout
    assert line == "bags We use FlexoGraphy to print on plastic bags.\n"


def test_the_logits_processor_steers_generate(results, plain, tmp_path):
    write_model(train([f"we use {NEW_WORD} to print on plastic bugs"]), bugs := tmp_path / "a.arpa")
    for model, weights, last in ((results, None, "bags."), (bugs, (1, 0, 1), "bugs.")):
        fusion = WhisperFusion(model, plain.runtime.tokenizer, weights=weights)
        fused = generate(plain.runtime, SPEECH / "bags.flac", logits_processor=[fusion])
        assert fused.lower().endswith(f"print on plastic {last}")
    fusion = WhisperFusion(results, plain.runtime.tokenizer, weights=(9, 0, -50))
    assert len(generate(plain.runtime, SPEECH / "jam.flac", logits_processor=[fusion]).split()) > 4
    assert fusion.respell(" We use  flexography.\n") == " We use  FlexoGraphy.\n"


def test_long_audio_gets_times_and_its_silence_and_noise_no_words(plain, tmp_path, monkeypatch):
    spans = join(path := tmp_path / "long.wav", 3, "jam", 40, "boxes", 2)
    words = plain.transcribe(path)
    for word in words:
        assert any(start - 0.2 <= word.start <= word.end <= end + 0.2 for start, end in spans[1::2])
    [jam] = [word for word in words if word.text == "jam"]
    assert jam.start == pytest.approx(3 + 1.25, abs=0.15)
    swell = 0.05 + np.sin(np.arange(8 * RATE) / RATE * 2) ** 2 / 9
    soundfile.write(tmp_path / "noise.wav", np.random.default_rng(0).normal(0, swell), RATE)
    assert plain.transcribe(tmp_path / "noise.wav") == []
    monkeypatch.setattr(TorchRuntime, "_encode", None)
    assert plain.transcribe(path) == words


@pytest.mark.parametrize(
    "terms",
    [
        "Zainer Fust gRPC xkcd pgbouncer jsonb",
        "příšerně žluťoučký kůň",
        "鹦鹉 饕餮 表格",
        "संक्रमण टीका",
    ],
)
def test_a_prompt_fits_whispers_limit(plain, terms):
    listed = [a + b for a in terms.split() for b in terms.split()] + terms.split()
    listed += [term[n:] + term[:n] for term in listed for n in (1, 2, 3)]
    assert 60 < len(plain.runtime.tokens.prompt(prompt_of(listed))) <= 224


def test_plain_transcribing_stores_nothing(tmp_path, monkeypatch):
    monkeypatch.setenv("NGRAFT_CACHE", str(tmp_path))
    assert "paper jam" in load_decoder(NAME, revision="main").transcribe(SPEECH / "jam.flac").text
    assert list(tmp_path.iterdir()) == []


def test_a_checkpoint_without_a_tokenizer_is_named(plain, tmp_path):
    plain.runtime.network.config.save_pretrained(tmp_path)
    with pytest.raises(NgraftError, match="tokenizer"):
        load_decoder(f"whisper:{tmp_path}")


def test_mistakes_are_named():
    with pytest.raises(NgraftError, match="does not know the language zu"):
        load_decoder(NAME, language="zu")
    assert (
        "no scores per frame" in ngraft("find", "x", SPEECH, "--decoder", NAME, fails=True).stderr
    )
