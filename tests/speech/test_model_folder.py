"""Model folders: their arrays, their manifest, and what is taken from them."""

import json

import numpy as np
import pytest
from hypothesis import given
from support.models import models, sentences, table_of, worst_mass_error, zipf_text

from ngraft import NgraftError, load_decoder, mix, read_model, train
from ngraft.lm.io.mapped import read_mapped, write_mapped
from ngraft.speech.decoding.choice import choose_setup, tuned_weights
from ngraft.speech.decoding.decoder import Weights
from ngraft.speech.model_folder import writing
from ngraft.speech.model_folder.manifest import Manifest, Pretrained, RunDecoder, Tuned
from ngraft.speech.model_folder.reading import open_model
from ngraft.text.terms import Term

MODEL = train(["the printer has a paper jam"] * 3)


@pytest.fixture
def make(tmp_path, lexicon):
    def make(kind="pocketsphinx", acoustic=None, language="en"):
        folder = tmp_path / "results/model"
        decoder = RunDecoder(kind, acoustic)
        weights = {decoder.name: Tuned(language_weight=8.0)}
        writing.write_parts(folder, MODEL, MODEL, lexicon, [Term("LaserJet", "laserjet")])
        manifest = Manifest(
            name="a", language=language, decoder=decoder, weights=weights, checksums={}
        )
        writing.write_manifest(manifest, folder)
        (folder.parent / "metrics.json").write_text('{"model_folder": "model"}')
        return folder

    return make


@given(models, sentences)
def test_mapped_arrays_score_as_the_model_does(tmp_path_factory, model, text):
    write_mapped(model, path := tmp_path_factory.mktemp("mapped") / "m")
    mapped = read_mapped(path)
    assert table_of(read_model(path), path.parent) == table_of(model, path.parent)
    words = ["<s>", *(word for word in text[0].split() if word in model.index)]
    history = mapped.step((), mapped.number("<s>"))[1]
    for place, word in enumerate(words[1:], 1):
        number = mapped.number(word)
        at_least = mapped.mass(history, number, number + 1)
        logp, history = mapped.step(history, number)
        assert logp == pytest.approx(model.logprob(word, words[:place]), abs=1e-5)
        assert at_least >= 0.999 * 10**logp


def test_a_shrunk_base_lists_only_what_the_shrunk_model_lists(monkeypatch, tmp_path):
    base = train(zipf_text(1, 200, 150))
    model = mix([base, train(zipf_text(2, 50, 200))], [0.5, 0.5])
    monkeypatch.setattr(writing, "SMALL_MODEL_NGRAMS", 500)
    small, small_base = (table_of(each, tmp_path) for each in writing.shrunk(model, base))
    assert len(small) == 500
    assert small_base.keys() == small.keys() & table_of(base, tmp_path).keys()
    assert worst_mass_error(small_base) < 1e-3


def test_the_folder_gives_the_weights_and_arguments_overrule(make):
    folder = make()
    for source in (folder, folder.parent):
        decoder = load_decoder(model=source)
        assert decoder.weights == Weights(8.0, 0.65)
    assert decoder.with_options(word_penalty=2).weights == Weights(8.0, 2)
    assert decoder.weights == Weights(8.0, 0.65)


def test_another_decoder_gets_its_defaults_and_the_language_of_the_folder(make):
    model = open_model(make("ctc", Pretrained("some/model", "abc"), "cs"))
    own = choose_setup(model, None, None)
    assert (own.kind, own.acoustic, own.revision, own.language) == (
        "ctc",
        "some/model",
        "abc",
        "cs",
    )
    assert tuned_weights(model, own).language_weight == 8
    other = choose_setup(model, "ctc:other/model", None)
    assert (other.revision, other.language, tuned_weights(model, other)) == (None, "cs", Tuned())


def test_a_local_model_is_known_by_its_digest(make, write, tmp_path):
    weights = write("elsewhere/tuned/model.safetensors", np.arange(99999).tobytes())
    folder = make("whisper", writing.pretrained_model(str(weights.parent), None))
    assert str(tmp_path) not in (folder / "manifest.json").read_text()
    model = open_model(folder)
    with pytest.raises(NgraftError, match=r"local model tuned.*--decoder whisper:<folder>"):
        choose_setup(model, None, None)
    beside = weights.parent.rename(folder.parent / "tuned")
    setup = choose_setup(model, None, None)
    assert (setup.acoustic, tuned_weights(model, setup).language_weight) == (str(beside), 8)
    (beside / weights.name).write_bytes(np.arange(1, 100000).tobytes())
    assert tuned_weights(model, setup) == Tuned()


@pytest.mark.parametrize(
    ("name", "damage", "message"),
    [
        ("adapted.ngrams", lambda data: data[:-9], "adapted.ngrams: it is damaged"),
        ("base.ngrams", lambda data: data[:40] + b"x" + data[41:], "base.ngrams: it is damaged"),
        ("lexicon.dict.gz", None, "lexicon.dict.gz: it is missing"),
        ("manifest.json", None, "manifest.json: it is missing"),
        ("manifest.json", lambda data: data[:99], "manifest.json: it is damaged"),
        ("manifest.json", lambda _: json.dumps({"format": 2}).encode(), "newer ngraft"),
    ],
)
def test_a_damaged_or_newer_folder_is_refused(make, name, damage, message):
    path = (folder := make()) / name
    if damage:
        path.write_bytes(damage(path.read_bytes()))
    else:
        path.unlink()
    with pytest.raises(NgraftError, match=message):
        load_decoder(model=folder)


@pytest.mark.parametrize("edited", ["vocabulary.tsv", "model/vocabulary.tsv"])
def test_an_edit_of_either_list_of_terms_takes_effect(make, edited):
    folder = make()
    text = (folder / "vocabulary.tsv").read_text()
    (folder.parent / "vocabulary.tsv").write_text(text)
    (folder.parent / edited).write_bytes(text.replace("LaserJet", "LASERjet").encode("utf-16"))
    for source in (folder, folder.parent):
        assert [term.written for term in open_model(source).terms] == ["LASERjet"]
