import math

import kenlm
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from support.models import models, probability, sentences, table_of, worst_mass_error, zipf_text

from ngraft.errors import NgraftError
from ngraft.lm.adaptation import Components, adapt
from ngraft.lm.automaton import automaton, score_range, state_after, step
from ngraft.lm.io.formats import write_model
from ngraft.lm.mix import mix
from ngraft.lm.prune import prune, truncate
from ngraft.lm.score import Text, perplexity
from ngraft.lm.train import empty_model, train
from ngraft.lm.weights import tune_weights
from ngraft.settings.models import MixSettings

thresholds = st.sampled_from([1e-5, 1e-3, 1e-2, 0.1])
pruned_models = st.builds(lambda model, t: prune(model, threshold=t), models, thresholds)


def test_probabilities_of_a_text_worked_out_by_formula():
    # Continuation counts: a 1, b 1, </s> 2. The fallback discounts free 2 of 4, shared by 4 words.
    model = train(["a b", "a"], order=2)
    assert 10 ** model.logprob("b") == pytest.approx(0.5 / 4 + 0.5 / 4)
    assert 10 ** model.logprob("<unk>") == pytest.approx(0.5 / 4)
    assert 10 ** model.logprob("b", ["a"]) == pytest.approx(0.5 / 2 + 0.5 * 0.25)
    assert 10 ** model.logprob("a", ["a"]) == pytest.approx(0.5 * 0.25)
    assert model.logprob("unseen") == -math.inf


@given(sentences, st.integers(1, 6), st.integers(0, 2), st.none() | st.integers(1, 4))
def test_trained_contexts_sum_to_one(tmp_path, text, order, count, max_words):
    model = train(text, order, prune=[0, count][-order:], max_words=max_words)
    assert worst_mass_error(table_of(model, tmp_path)) < 1e-4


@pytest.mark.parametrize(
    "text", [zipf_text(1, 5), zipf_text(1, 200) * 10], ids=["tiny", "repeated"]
)
def test_awkward_corpora_get_fallback_discounts_and_a_warning(text, caplog):
    assert perplexity(train(text), text).ppl > 1
    assert "fallback discounts" in caplog.text


def test_reserved_symbols_are_not_words(tmp_path):
    with_symbols = train(["the <s> tag and <unk> token </s>", "<UNK>"])
    assert table_of(with_symbols, tmp_path) == table_of(train(["the tag and token"]), tmp_path)


@given(models | pruned_models, models | pruned_models, st.floats(0.05, 0.95))
def test_a_mix_lists_weighted_sums_and_sums_to_one(tmp_path, first, second, weight):
    a, b = table_of(first, tmp_path), table_of(second, tmp_path)
    mixed = table_of(mix([first, second], [weight, 1 - weight]), tmp_path)
    assert mixed.keys() == a.keys() | b.keys()
    assert worst_mass_error(mixed) < 1e-4
    for ngram in mixed.keys() - {("<s>",)}:
        wanted = weight * probability(a, ngram) + (1 - weight) * probability(b, ngram)
        assert probability(mixed, ngram) == pytest.approx(wanted, rel=1e-3)


@given(models, thresholds, st.integers(0, 40))
def test_pruning_keeps_every_word_and_sums_to_one(tmp_path, model, threshold, extra):
    size = len(model.words) + extra
    small = prune(model, max_ngrams=size)
    assert sum(small.counts) == min(size, sum(model.counts))
    for pruned in (small, prune(model, threshold=threshold), truncate(model, 2)):
        assert pruned.words == model.words
        assert worst_mass_error(table_of(pruned, tmp_path)) < 1e-4


@given(models | pruned_models, sentences)
def test_scoring_agrees_with_kenlm(tmp_path, model, text):
    assume(model.order > 1)  # KenLM loads no unigram model
    write_model(model, path := tmp_path / "m.arpa")
    peer = kenlm.Model(str(path))
    known = [logp for line in text for logp, _, unknown in peer.full_scores(line) if not unknown]
    assert perplexity(model, text).logprob == pytest.approx(sum(known), abs=1e-3)


@given(models | pruned_models, st.data())
def test_the_automaton_scores_like_the_model(model, data):
    words = data.draw(st.lists(st.sampled_from(model.words[3:]), max_size=8))
    machine, state = automaton(model), 1 + model.index["<s>"]
    for place, word in enumerate(words):
        logp, state = step(machine, state, model.index[word])
        assert logp == pytest.approx(model.logprob(word, ["<s>", *words[:place]]), abs=1e-4)


@given(models | pruned_models, st.data())
def test_a_range_of_words_scores_exactly_as_one_word_at_a_time(model, data):
    machine, size = automaton(model), len(model.words)
    state = data.draw(st.integers(0, sum(model.counts)))
    first, stop = sorted(data.draw(st.integers(0, size)) for _ in range(2))
    score_range(machine, state, first, stop, logps := np.ones(size), nodes := np.ones(size, int))
    found = [(logps[word], state_after(machine, nodes[word])) for word in range(first, stop)]
    assert found == [step(machine, state, word) for word in range(first, stop)]


@given(models | pruned_models, models | pruned_models)
def test_count_merging_sums_to_one(tmp_path, first, second):
    merged = mix([first, second], [0.3, 0.7], count_merging=True)
    assert worst_mass_error(table_of(merged, tmp_path)) < 1e-4


def test_count_merging_trusts_the_model_that_has_seen_a_history_more_often():
    parts = [train(["ink runs", "paint dries"]), train(["ink dries"] * 20 + ["ink runs"])]
    plain, merged = (mix(parts, [0.5, 0.5], count_merging=merging) for merging in (False, True))
    assert merged.logprob("dries", ["<s>", "ink"]) > plain.logprob("dries", ["<s>", "ink"]) + 0.1


def test_tuned_weights_find_the_true_proportions():
    first, second = train(["a b c d e f g h"] * 20), train(["s t u v w x y z"] * 20)
    dev = ["a b c d e f g h"] * 3 + ["s t u v w x y z"]
    assert tune_weights([first, second], dev) == pytest.approx([0.75, 0.25], abs=0.02)


def test_models_in_different_case_are_not_mixed():
    with pytest.raises(NgraftError, match="upper case"):
        mix([train(["THE PRINTER"]), train(["the printer"])], [0.5, 0.5])


@pytest.mark.parametrize("weights", [[0.5], [0.9, 0.9], [1.5, -0.5], [math.nan, 1]])
def test_bad_weights_are_refused(weights):
    with pytest.raises(NgraftError, match="weights"):
        mix([empty_model(), empty_model()], weights)


@given(models, sentences, models, sentences)
def test_adapting_is_never_worse_than_the_base_on_dev(base, seed, web, dev):
    settings = MixSettings("builtin", True, False, True, False, 0.33, 0.5)
    adapted, _ = adapt(Components(base, seed, 3, [web]), dev, settings)
    text = Text(dev)
    known = text.known(base.index)
    assert text.perplexity(adapted, known).ppl <= text.perplexity(base, known).ppl + 0.01
    assert set(base.words) <= set(adapted.words)


@pytest.mark.parametrize("size", range(420, 900, 60))
def test_kenlm_loads_a_heavily_pruned_5_gram_model(tmp_path, size):
    small = prune(train(zipf_text(3, 300, 400), 5), max_ngrams=size)
    write_model(small, path := tmp_path / "m.arpa")
    assert kenlm.Model(str(path)).order == small.order
    assert sum(small.counts) == size
