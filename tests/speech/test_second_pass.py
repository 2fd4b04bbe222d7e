import json
import shutil

import numpy as np
import pytest
from support.commands import ngraft, ngraft_json
from support.speech import join, texts_of
from support.world import SPEECH, make_project, prose

from ngraft import load_decoder, normalize, train, write_model
from ngraft.speech.audio.clips import Clip
from ngraft.speech.backends.sphinx.lattice import best_paths
from ngraft.speech.decoding.evaluation import Decoded
from ngraft.speech.decoding.words import Hypothesis, Word
from ngraft.speech.metrics.equivalents import Equivalents
from ngraft.speech.model_folder.manifest import SecondPassWeights
from ngraft.speech.rescoring.lists import Lists, tuned
from ngraft.speech.rescoring.second_pass import Scored
from ngraft.text.normalize.normalizer import Normalizer
from ngraft.util.files import read_record

NEURAL = "HuggingFaceTB/SmolLM2-135M"


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    text = " ".join(prose("printing", 0, 50) + prose("general", 0, 50))
    write_model(train(normalize(text)), path := tmp_path_factory.mktemp("lists") / "m.arpa")
    return path


def test_a_lattice_gives_each_word_string_once_with_its_best_score():
    nodes = [
        (0, "!SENT_START"),
        (0.1, "wet"),
        (0.1, "what"),
        (0.2, "wet"),
        (0.5, "ink"),
        (0.9, "!SENT_END"),
    ]
    links = [(0, 1, -1), (0, 2, -1), (0, 3, -9), (1, 4, -5), (2, 4, -3), (3, 4, -1), (4, 5, -2)]
    htk = "start=0\nend=5\n" + "".join(
        f"I={n}\tt={t}\tW={w}\tv=1\n" for n, (t, w) in enumerate(nodes)
    )
    htk += "".join(f"J=0\tS={a}\tE={b}\ta={score}\tp=0.3\n" for a, b, score in links)
    found = best_paths(htk, 1, lambda word, before: -4 * (before == ("what",)), 9)
    assert [([w.text for w in h.words], h.acoustic) for h in found] == [
        (["wet", "ink"], -8),
        (["what", "ink"], -6),
    ]
    assert [(word.start, word.end) for word in found[0].words] == [(0.1, 0.5), (0.5, 0.9)]


def test_pocketsphinxs_list_starts_with_its_transcript(model, lexicon):
    decoder = load_decoder("pocketsphinx", model, lexicon)
    texts = texts_of(decoder, "boxes", 5)
    assert len(set(texts)) == len(texts) > 1
    assert texts[0] == decoder.transcribe(SPEECH / "boxes.flac").text


def test_two_workers_give_what_one_gives(model, lexicon, tmp_path):
    join(tmp_path / "a.wav", "jam", 25, "boxes")
    join(tmp_path / "b.wav", 1)
    (tmp_path / "c.wav").write_text("not audio")
    shutil.copy(SPEECH / "rollers.flac", tmp_path)
    command = "transcribe", tmp_path, "--model", model, "--lexicon", lexicon, "--json"
    one, two = (ngraft(*command, "-j", jobs, fails=True) for jobs in (1, 2))
    assert one.stdout == two.stdout
    assert [(each["id"], bool(each["text"])) for each in json.loads(two.stdout)] == [
        ("a", True),
        ("b", False),
        ("rollers", True),
    ]
    assert "c.wav" in two.stderr


def test_tuning_trusts_the_model_that_is_right_and_the_oracle_takes_the_best_of_each_piece():
    def piece(start, *rows):
        words = ([Word(text, start, start + 1, 1)] for text, *_ in rows)
        return [Scored(Hypothesis(w, 0), *row[1:], 1) for w, row in zip(words, rows, strict=True)]

    pieces = [piece(0, ("what", -1, -3), ("wet", -4, -1)), piece(1, ("in", 0, 0), ("ink", -9, -9))]
    lists, usual = (
        Lists(pieces, "wet ink", Equivalents(Normalizer("en"), True)),
        SecondPassWeights(1, 1, 0),
    )
    assert lists.choice(usual) == (0, 0)
    assert lists.choice(tuned([lists], usual)) == (1, 0)
    assert [(w.text, w.start) for w in lists.words(lists.oracle((0, 0)))] == [
        ("wet", 0),
        ("ink", 1),
    ]


@pytest.mark.needs("PyTorch")
def test_a_rescored_list_keeps_the_warnings_and_the_language(converted):
    decoder = load_decoder(f"faster-whisper:{converted}", language="cs", rescore=NEURAL)
    [segment] = decoder.segments(Clip(str(SPEECH / "jam.flac")))
    best = next(decoder.decode(segment, 3))[0]
    assert best.language == "cs" and "seems to be en" in best.remarks[0].text


@pytest.mark.needs("PyTorch")
def test_texts_score_in_a_tree_as_they_do_alone():
    from ngraft.speech.rescoring.neural import NeuralModel

    neural = NeuralModel(NEURAL)
    texts = [
        neural.tokens(t) for t in ("the ink is dry", "the ink is try", "the ink", "", "an ink")
    ]
    together = neural.logps(texts)
    assert neural._shares
    assert np.allclose(together, [neural._read([text], False)[0] for text in texts], atol=1e-3)
    assert together[0] > together[1]


@pytest.mark.needs("PyTorch")
def test_a_text_after_a_context_scores_as_that_part_of_the_whole_does():
    from ngraft.speech.rescoring.neural import NeuralModel

    context, text = " the quoins lock the forme\n he tightens the quoins", "the quoins are loose"
    plain, primed = NeuralModel(NEURAL), NeuralModel(NEURAL, context)
    head = plain.tokens(f"{context[1:]}\n")
    whole, before = plain.logps([head + plain.tokens(text)[1:], head])
    for _ in range(2):  # scoring leaves the context as it was
        found = primed.logps([primed.tokens(text), primed.tokens("the coins are loose")])
        assert found[0] == pytest.approx(whole - before, abs=0.01)
        assert found[0] > found[1]


@pytest.mark.needs("PyTorch")
def test_a_run_shows_the_rescored_system_with_its_oracle(tmp_path, server):
    for folder, names in (("test", ("jam", "rollers")), ("dev", ("checks",))):
        (tmp_path / folder).mkdir()
        for file in (file for name in names for file in SPEECH.glob(f"{name}.*")):
            shutil.copy(file, tmp_path / folder)
    evaluate = {"audio": "test", "dev_audio": "dev", "rescore": NEURAL}
    make_project(tmp_path, server, lexicon="base.dict", evaluate=evaluate)
    rescored = ngraft_json("run", "config.yaml", cwd=tmp_path)["audio"]["test"]["rescored"]
    assert rescored["oracle_wer"] <= rescored["wer"] < 50
    assert "oracle WER" in (tmp_path / "results/print/report.html").read_text()
    manifest = json.loads((tmp_path / "results/print/model/manifest.json").read_text())
    assert manifest["rescorer"]["name"] == NEURAL
    [ours] = (read_record(p, Decoded) for p in tmp_path.glob("results/.stages/rescore/*/words-*"))
    decoder = load_decoder(model=tmp_path / "results/print/model")
    assert decoder.second_pass == SecondPassWeights(
        **manifest["weights"]["pocketsphinx"]["second_pass"]
    )
    assert decoder.transcribe(tmp_path / "test/jam.flac") == ours.utterances[0].words
    options = "--model", "results/print", "--nbest", 2
    lines = ngraft("transcribe", "test/jam.flac", *options, cwd=tmp_path).stdout.splitlines()
    assert lines[0].startswith("jam-1 the printer has a paper jam")
