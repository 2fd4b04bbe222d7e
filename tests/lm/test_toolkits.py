"""Agreement with KenLM and SRILM, where their programs are on PATH."""

import subprocess

import pytest
from support.models import table_of, zipf_text

from ngraft.lm import toolkits
from ngraft.lm.io.formats import read_model, write_model
from ngraft.lm.mix import mix
from ngraft.lm.prune import prune
from ngraft.lm.score import perplexity
from ngraft.lm.train import train


@pytest.mark.needs("KenLM")
@pytest.mark.parametrize("order", [2, 3, 4, 5])
@pytest.mark.parametrize(
    ("text", "counts", "words"),
    [
        (zipf_text(1), [], 9999),
        (zipf_text(2), [0, 1], 9999),
        (zipf_text(3), [1, 2], 300),
        (zipf_text(4, 5), [], 9999),
        (zipf_text(5, 200) * 10, [], 9999),
        (zipf_text(6, 60) + ["w1 last"] * 2, [], 9999),
    ],
    ids=["plain", "pruned", "limited", "tiny", "repeated", "last word repeated"],
)
def test_training_agrees_with_lmplz(tmp_path, order, text, counts, words):
    vocabulary = ["last", *(f"w{number}" for number in range(words))]
    ours = table_of(train(text, order, prune=counts, vocabulary=vocabulary), tmp_path)
    theirs = table_of(toolkits.train_lmplz(text, order, counts, vocabulary), tmp_path)
    assert ours.keys() == theirs.keys()
    theirs["<s>",] = (-99, theirs["<s>",][1])  # lmplz writes 0; nothing ever predicts <s>
    assert (
        max(abs(a - b) for key in ours for a, b in zip(ours[key], theirs[key], strict=True)) < 1e-4
    )


def assert_alike(ours, theirs):
    assert sum(ours.counts) == pytest.approx(sum(theirs.counts), rel=0.01)
    text = zipf_text(1)[::7] + zipf_text(9, 200)
    assert perplexity(ours, text).ppl == pytest.approx(perplexity(theirs, text).ppl, rel=0.001)


@pytest.mark.needs("SRILM")
def test_mixing_agrees_with_srilm():
    parts = [train(zipf_text(1), 4), train(zipf_text(2, 300), 2), train(zipf_text(3), 3)]
    assert_alike(mix(parts, [0.5, 0.2, 0.3]), toolkits.mix_srilm(parts, [0.5, 0.2, 0.3]))


@pytest.mark.needs("SRILM")
@pytest.mark.parametrize("threshold", [1e-5, 1e-4])
def test_pruning_agrees_with_srilm(tmp_path, threshold):
    write_model(model := train(zipf_text(1), 4), tmp_path / "in")
    command = f"ngram -unk -order 4 -lm in -prune {threshold} -write-lm out"
    subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    assert_alike(prune(model, threshold=threshold), read_model(tmp_path / "out"))


@pytest.mark.needs("SRILM")
@pytest.mark.parametrize("lines", [3, 1500])
def test_srilm_trains_on_any_amount_of_text(lines):
    text = zipf_text(1, lines)
    model = toolkits.train_srilm(text, 3, [], sorted(set(" ".join(text).split())))
    assert model.counts[1:] == train(text).counts[1:]
