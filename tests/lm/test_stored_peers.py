"""Agreement with stored outputs of KenLM and SRILM. tests/data/README.md has their commands."""

from pathlib import Path

import pytest
from support.models import parse_arpa, probability, table_of

from ngraft import mix, prune, read_model, train
from ngraft.util.files import stored_lines

STORED = Path(__file__).parents[1] / "data/toolkits"


def assert_equal_models(model, name, folder, lacking=()):
    ours = table_of(model, folder)
    theirs = parse_arpa(STORED / name)
    assert ours.keys() == theirs.keys() - set(lacking)
    affected = {ngram[-2] for ngram in lacking}
    words = [ngram for ngram in theirs if len(ngram) == 1 and ngram != ("<s>",)]
    # An unseen word after each n-gram tries its back-off weight.
    for ngram in [*theirs.keys() - {("<s>",)}, *(each + words[-1] for each in theirs)]:
        if {"</s>", *affected}.isdisjoint(ngram[:-1]):
            expected = probability(theirs, ngram)
            assert probability(ours, ngram) == pytest.approx(expected, rel=1e-3), ngram


@pytest.mark.parametrize(("name", "order", "counts"), [("a", 4, []), ("b", 3, [0, 0, 1])])
def test_training_equals_lmplz(name, order, counts, tmp_path):
    text = list(stored_lines(STORED / f"{name}.txt.xz"))
    assert_equal_models(train(text, order, prune=counts), f"{name}.arpa.xz", tmp_path)


def test_mixing_equals_srilm(tmp_path):
    parts = [read_model(STORED / f"{name}.arpa.xz") for name in "ab"]
    assert_equal_models(mix(parts, [0.7, 0.3]), "mixed.arpa.xz", tmp_path)


def test_pruning_equals_srilm(tmp_path):
    pruned = prune(read_model(STORED / "a.arpa.xz"), threshold=1e-4)
    # SRILM also keeps two bigrams that are below the threshold, and have lost their trigrams.
    assert_equal_models(pruned, "pruned.arpa.xz", tmp_path, [("w0", "w43"), ("w2", "w23")])
